import { effectsOf } from "../../domain/effects";
import type { Effect, Value } from "../../domain/model";
import { optionsOf } from "../../domain/origin";
import { inputsOf, itemsOf, stringOf } from "../../domain/values";
import { termOf } from "../../libraries/kysely/Term";
import { parameterNameOf } from "../../libraries/qframe/request";
import { ts } from "../../program/compiler";
import { memoize } from "../../program/memoize";
import { methodCalledBy } from "../../program/syntax";
import type { AppSummary } from "../../summaries/AppSummary";
import type { Database } from "../../summaries/database/Database";
import type { Query } from "../../summaries/database/Query";
import type { Column, Table } from "../../summaries/database/Scratch";
import { readSql } from "./readSql";

/** A column that names a row, as a primary or a foreign key. */
export interface Key {
  /** Such as `loans.item_id`. */
  readonly name: string;
  readonly table: Table;
  readonly column: Column;
  /** The table whose rows it names. */
  readonly owner: Table;
}

export function keyAt(
  { table, column }: { table?: Table | undefined; column?: Column | undefined } = {},
  { scratch: { tables } }: Database,
): Key | undefined {
  if (!table || !column) return undefined;
  let owner = column.parent ? tables.get(column.parent) : column.isKey ? table : undefined;
  // A key that is a foreign key too, as in a table that adds to another, stands for its parent's.
  for (let turn = 0; owner && turn < 4; turn++)
    owner = tables.get(owner.columns.find(({ isKey }) => isKey)?.parent ?? "") ?? owner;
  return owner && { name: `${table.name}.${column.name}`, table, column, owner };
}

/** Two tables may share their primary keys without saying so, unless one refers to the other. */
export function areUnrelated(a: Key, b: Key): boolean {
  if (a.owner === b.owner) return false;
  const refersTo = (from: Key, to: Key): boolean =>
    from.owner.columns.some(({ parent }) => parent === to.owner.name.toLowerCase());
  return !!(a.column.parent || b.column.parent) || refersTo(a, b) || refersTo(b, a);
}

/** The key that a value is, if it is read straight from a row of a query. */
export function keyOf(value: Value, app: AppSummary): Key | undefined {
  const { id } = value.content;
  const [row] = id.kind === "property" ? inputsOf(value) : [];
  if (id.kind !== "property" || !row) return undefined;
  const keys = queriesBehind(row, app).map(({ columns, database, sql }) => {
    if (!database || /\bunion\b/i.test(sql)) return undefined;
    const found = columns.findLast(({ name }) => database.spellings[0]!.read(name) === id.name);
    const table = database.scratch.tables.get(found?.table?.toLowerCase() ?? "");
    return keyAt(
      { table, column: table?.columns.find(({ name }) => name === found?.column) },
      database,
    );
  });
  return keys.every((key) => key?.name === keys[0]?.name) ? keys[0] : undefined;
}

/** These give some rows of their list as they are. */
const pickers = new Set<unknown>(["at", "find", "findLast", "filter", "slice", "sort", "toSorted"]);

function queriesBehind(rows: Value, app: AppSummary): readonly Query[] {
  const { id } = rows.content;
  if (rows.content.kind !== "unknown" || optionsOf(rows)) return [];
  const own = id.kind === "made" && queriesByCall(app).get(id.node);
  if (own) return own;
  const isPart =
    (id.kind === "property" && /^(rows|\d+)$/.test(id.name)) ||
    (id.kind === "answer" && id.method === "[]") ||
    // What no call has made is an item of a loop, or a list with a default.
    (id.kind === "made" &&
      (!ts.isCallLikeExpression(id.node) || pickers.has(methodCalledBy(id.node))));
  const whole = listOf(rows) ?? (isPart ? inputsOf(rows)[0] : undefined);
  return whole ? queriesBehind(whole, app) : [];
}

function listOf(item: Value | undefined): Value | undefined {
  return item && (item.list ?? listOf(item.from));
}

const queriesByCall = memoize((app: AppSummary) => {
  const found = new Map<object, Query[]>();
  for (const { effects } of app.commands.values()) {
    for (const query of app.data().queriesIn(effects)) {
      const known = found.get(query.effect.node) ?? [];
      if (!known.some(({ sql }) => sql === query.sql))
        found.set(query.effect.node, [...known, query]);
    }
  }
  return found;
});

/** A value that a query compares with a key, or stores in one. */
export interface Binding {
  readonly key: Key;
  readonly value: Value;
  readonly effect: Effect;
}

export function bindingsAmong(effects: readonly Effect[], app: AppSummary): Binding[] {
  const compared = app
    .data()
    .queriesIn(effects)
    .flatMap((query) => {
      const { database, effect, error } = query;
      const pairs = database && !error ? comparisonsIn(query, database) : [];
      return pairs.flatMap(([name, value]) => {
        const key = keyAt(
          readSql({ sql: query.sql, database: database! }).resolve(name),
          database!,
        );
        return key ? { key, value, effect } : [];
      });
    });
  const [database, other] = app.data().databases;
  const stored = (database && !other ? effectsOf("store", effects) : []).flatMap((effect) => {
    const spelt = (name: string): string => database!.spellings[0]!.stored(name).toLowerCase();
    const table = database!.scratch.tables.get(spelt(effect.table));
    const { content } = effect.row;
    return [...(content.kind === "object" ? content.members : [])].flatMap(([name, value]) => {
      const column = table?.columns.find((one) => one.name.toLowerCase() === spelt(name));
      const key = keyAt({ table, column }, database!);
      return key ? { key, value, effect } : [];
    });
  });
  return [...compared, ...stored];
}

/** The columns and values of each `where(column, "=", value)`, and each `column = ${value}` in a template. */
function comparisonsIn({ effect }: Query, database: Database): [string, Value][] {
  const pairs: [string, Value][] = [];
  for (let call: Value | undefined = effect.query; call && termOf(call); call = inputsOf(call)[0]) {
    const inputs = inputsOf(call);
    const [, column, operator, value] = inputs;
    const name = stringOf(column);
    if (termOf(inputs[0]) && name && value && /^(=|!=|<>)$/.test(stringOf(operator) ?? "")) {
      const path = name.split(".").map((part) => database.spellings[0]!.stored(part));
      pairs.push([path.join(".").toLowerCase(), value]);
    }
    itemsOf(inputs[0]).forEach((text, index) => {
      const [, before] =
        /([\w.]+)\s*(?:=|!=|<>)\s*$/.exec(stringOf(text)?.replace(/["`]/g, "") ?? "") ?? [];
      if (before && inputs[index + 1]) pairs.push([before.toLowerCase(), inputs[index + 1]!]);
    });
  }
  return pairs;
}

/** The key that a command looks up by each of its parameters, where it uses the parameter for one table alone. */
export const keysByParameter = memoize((app: AppSummary) =>
  memoize((effects: readonly Effect[]): Map<string, Binding | undefined> => {
    const found = new Map<string, Binding | undefined>();
    for (const binding of bindingsAmong(effects, app)) {
      const name = parameterNameOf(binding.value);
      if (name === undefined) continue;
      if (!found.has(name)) found.set(name, binding);
      else if (found.get(name)?.key.owner !== binding.key.owner) found.set(name, undefined);
    }
    return found;
  }),
);
