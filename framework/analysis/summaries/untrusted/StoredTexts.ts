import { effectsOf } from "../../domain/effects";
import type { Effect, EffectOf, Value } from "../../domain/model";
import { termOf, termsIn } from "../../libraries/kysely/Term";
import { sessionIdentity } from "../../libraries/qframe/session";
import type { AppProgram } from "../../program/AppProgram";
import type { ts } from "../../program/compiler";
import type { Danger } from "./dangers";
import { TextTracer, type Trace } from "./TextTracer";

/** The visitor's text that one request keeps in a table or in the session, and that another reads. */
export class StoredTexts {
  readonly #rows: readonly EffectOf<"store">[];
  readonly #sessionValues: readonly EffectOf<"session">[];
  readonly #queries = new Map<ts.Node, Value[]>();
  readonly #traces = new Map<string, Trace | undefined>();

  constructor(
    effects: readonly Effect[],
    private readonly app: AppProgram,
    private readonly takesAnyText: (table: string, column: string) => boolean,
  ) {
    this.#rows = effectsOf("store", effects);
    this.#sessionValues = effectsOf("session", effects).filter(({ method }) => method === "set");
    for (const { node, query } of effectsOf("query", effects)) {
      if (!this.#queries.has(node)) this.#queries.set(node, []);
      this.#queries.get(node)!.push(query);
    }
  }

  readonly recall = (value: Value, keys: readonly string[], danger: Danger): Trace | undefined => {
    const { id } = value.content;
    if (id.kind === "answer" && id.owner === sessionIdentity && id.method === "get") {
      const key = id.operands[0]?.kind === "constant" && id.operands[0].value;
      return this.#trace(`the session's "${key}"`, keys, danger, () =>
        this.#sessionValues.flatMap((one) =>
          one.key === key && one.value ? { ...one, row: one.value } : [],
        ),
      );
    }
    const name = keys.at(-1);
    const query = id.kind === "made" && this.#queries.get(id.node)?.[0];
    // A key is a number by the time it is read, whatever it was sent as.
    if (!query || name === undefined || isKeyName(name)) return undefined;
    for (const [table, column] of columnsNamed(name, query)) {
      const found = this.#trace(`${table}.${column}`, [column], danger, () =>
        this.#rows.filter((one) => one.table === table),
      );
      if (found && this.takesAnyText(table, column)) return found;
    }
    return undefined;
  };

  #trace(
    place: string,
    keys: readonly string[],
    danger: Danger,
    storesOf: () => readonly Pick<EffectOf<"store">, "row" | "path" | "node">[],
  ): Trace | undefined {
    const question = JSON.stringify([place, keys, danger]);
    if (this.#traces.has(question)) return this.#traces.get(question);
    // A column may be filled from itself.
    this.#traces.set(question, undefined);
    for (const { row, path, node } of storesOf()) {
      const found = new TextTracer(danger, path, this.app, this.recall).trace(row, keys);
      if (!found) continue;
      const trace = { source: found.source, keptIn: place, way: [...found.way, node] };
      this.#traces.set(question, trace);
      return trace;
    }
    return undefined;
  }
}

export function isKeyName(column: string): boolean {
  return /(^|_)id$|Id$|[a-z_]ID$|^[iI]d[A-Z_]/.test(column);
}

/** The columns that a property of a query's rows may come from. */
function columnsNamed(name: string, query: Value): [table: string, column: string][] {
  const texts = termsIn(termOf(query)!).flatMap((term) =>
    term.kind === "constant" && typeof term.value === "string" ? term.value : [],
  );
  const selections = texts.flatMap((text) => {
    const [, owner, column, alias = column] = /^(?:(\w+)\.)?(\w+)(?: as (\w+))?$/.exec(text) ?? [];
    return alias === name ? { owner, column: column! } : [];
  });
  const { owner, column = name } = selections.find((one) => one.owner) ?? selections[0] ?? {};
  const aliased = owner && texts.find((text) => text.endsWith(` as ${owner}`))?.split(" ")[0];
  const tables = owner ? [aliased || owner] : texts.flatMap((text) => text.split(/\W+/));
  return [...new Set(tables)].map((table) => [table, column]);
}
