import { fieldKeys } from "../../../rules/fieldKeys";
import { effectsOf } from "../../domain/effects";
import { unescapedPartsOf } from "../../domain/texts";
import type { Value } from "../../domain/model";
import { inputsOf, originsOf, partsOf, stringOf, trailOf } from "../../domain/values";
import { ts } from "../../program/compiler";
import { memoize } from "../../program/memoize";
import { isNamed, methodCalledBy, nodesIn } from "../../program/syntax";
import type { AppSummary } from "../../summaries/AppSummary";
import type { Field } from "../../summaries/html/Link";
import { isKeyName } from "../../summaries/untrusted/StoredTexts";
import { listOf } from "../common/wording";

/**
 * Why a text that was not traced to a visitor may well be none of a visitor's, as the middle of a
 * sentence. It gives nothing if the text's table, type or name speaks for a visitor.
 */
export function doubtAbout(
  value: Value,
  printed: ts.Node,
  isTyped: boolean,
  app: AppSummary,
): string | undefined {
  const { id } = value.content;
  const name = id.kind === "property" ? id.name : undefined;
  if (isFormatted(value) || (name && isKeyName(name) && !isTyped))
    return "seems to be a key or a date";
  if (isOwnData(value)) return "seems to be the app's own data";

  const { readAt, written } = tablesOf(app);
  const tables = [...originsOf(value)].flatMap(
    ({ content: { id } }) => (id.kind === "made" && readAt.get(id.node)) || [],
  );
  if (name && isSafeWhenStored(name, tables, app)) return "seems to be made safe when it is stored";
  if (tables.some((table) => written.has(table))) return undefined;
  if (tables.length > 0) return `comes from ${listOf(tables)}, which no request writes`;
  const isField = (one: string | undefined): boolean => typedFieldsOf(app).has(plain(one ?? ""));
  if (isTyped || [name, ...propertiesIn(printed)].some(isField)) return undefined;
  return "has no type, and is no property that a form has a text field for";
}

/** A call such as `format("LL")`. */
function isFormatted(value: Value): boolean {
  const made = trailOf(value).at(-1);
  const [, ...formats] = inputsOf(value);
  return (
    !!made &&
    methodCalledBy(made) === "format" &&
    formats.every((one) => stringOf(one) !== undefined)
  );
}

/** JSON of what the source spells out, or anything from a JSON file that the app imports. */
function isOwnData(value: Value): boolean {
  const made = trailOf(value).at(-1);
  const isJson = made && methodCalledBy(made) === "stringify";
  const data = (isJson && inputsOf(value)[1]) || value;
  const parts = new Set([data]);
  for (const one of parts) for (const part of partsOf(one)) parts.add(part);
  return [...parts].every(
    (one) => one.content.kind === "constant" || partsOf(one).length > 0 || isImportedJson(one),
  );
}

function isImportedJson(value: Value): boolean {
  const { content } = value;
  const [owner] = content.id.kind === "property" ? inputsOf(value) : [];
  const nodes = content.kind === "module" ? content.symbol.declarations! : trailOf(value);
  return (
    nodes.some((node) => node.getSourceFile().fileName.endsWith(".json")) ||
    (owner !== undefined && isImportedJson(owner))
  );
}

/** Whether each row that a request is seen to store has a constant or a sanitised text in this column. */
function isSafeWhenStored(column: string, tables: readonly string[], app: AppSummary): boolean {
  const rows = tables.flatMap((table) => rowsStoredIn(app).get(plain(table)) ?? []);
  const texts = rows.flatMap((row) =>
    row.content.kind === "object" && !row.content.open
      ? [...row.content.members].flatMap(([name, text]) =>
          plain(name) === plain(column) ? text : [],
        )
      : row,
  );
  return texts.length > 0 && texts.every((text) => unescapedPartsOf(text).length === 0);
}

const rowsStoredIn = memoize(({ commands }: AppSummary) => {
  const rows = new Map<string, Value[]>();
  for (const { effects } of commands.values()) {
    for (const { table, row } of effectsOf("store", effects)) {
      if (!rows.has(plain(table))) rows.set(plain(table), []);
      rows.get(plain(table))!.push(row);
    }
  }
  return rows;
});

const tablesOf = memoize((app: AppSummary) => {
  const queries = [...app.commands.values()].flatMap(({ effects }) =>
    app.data().queriesIn(effects),
  );
  const readAt = new Map<ts.Node, string[]>();
  for (const { effect, reads } of queries)
    readAt.set(effect.node, [...new Set([...(readAt.get(effect.node) ?? []), ...reads])]);
  return { readAt, written: new Set(queries.flatMap(({ writes }) => writes)) };
});

const typesWithoutText = /^(number|range|date|datetime-local|time|month|week|color|file)$/;

/** The names of the fields in which a visitor types text. One that some form takes as a number or a date is none. */
const typedFieldsOf = memoize(({ pages }: AppSummary): Set<string> => {
  const forms = new Set(pages.flatMap(({ links }) => links.flatMap(({ form }) => form ?? [])));
  const fields = [...forms].flatMap(({ fields }) => fields.filter(({ isTyped }) => isTyped));
  const nameOf = ({ name }: Field): string => plain(fieldKeys(name).findLast(Boolean) ?? name);
  const others = new Set(fields.filter(({ type }) => typesWithoutText.test(type)).map(nameOf));
  return new Set(fields.map(nameOf).filter((name) => !others.has(name)));
});

function plain(name: string): string {
  return name.toLowerCase().replace(/[_-]/g, "");
}

/** `title` for `post.title.trim()`. A variable's own name, such as `info`, says too little. */
function propertiesIn(printed: ts.Node): string[] {
  const isCalled = (node: ts.Node): boolean =>
    ts.isCallExpression(node.parent) && node.parent.expression === node;
  return nodesIn(printed, ts.isPropertyAccessExpression).flatMap((access) => {
    const goesOn = ts.isPropertyAccessExpression(access.parent) && !isCalled(access.parent);
    return goesOn || isCalled(access) || isNamed(access.expression, "locals")
      ? []
      : access.name.text;
  });
}
