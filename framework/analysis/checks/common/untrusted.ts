import { effectsOf } from "../../domain/effects";
import type { Path, Sink, Value } from "../../domain/model";
import { isScript } from "../../../rules/methods";
import type { ts } from "../../program/compiler";
import { memoize } from "../../program/memoize";
import type { AppSummary } from "../../summaries/AppSummary";
import type { Danger } from "../../summaries/untrusted/dangers";
import { StoredTexts } from "../../summaries/untrusted/StoredTexts";
import { TextTracer, type Trace } from "../../summaries/untrusted/TextTracer";
import { checkedWordsOf } from "../data/readSql";
import type { Problem } from "../Rule";

/** Whoever runs a script has a shell already, so only requests count. */
const effectsOfRequests = memoize(({ commands }: AppSummary) =>
  [...commands.values()].flatMap(({ methods, effects }) => (isScript(methods) ? [] : effects)),
);

const storedTextsOf = memoize(
  (app: AppSummary) =>
    new StoredTexts(effectsOfRequests(app), app.program, (table, column) =>
      takesAnyText(table, column, app),
    ),
);

/** MySQL keeps no text in a column for numbers or dates. SQLite does, unless a CHECK lists the words. */
function takesAnyText(table: string, name: string, app: AppSummary): boolean {
  return !app.data().databases.some((database) => {
    const stored = (one: string): string => database.spellings[0]!.stored(one).toLowerCase();
    const found = database.scratch.tables.get(stored(table));
    const column = found?.columns.find((one) => one.name.toLowerCase() === stored(name));
    if (!found || !column) return false;
    const holdsNoText = /^(\w*int|integer|decimal|numeric|float|double|real|date|time)/.test(
      column.type,
    );
    return (
      (holdsNoText && !database.namesSqlite) || checkedWordsOf(found, column, database).length > 0
    );
  });
}

/** The visitor's text that a value may hold, unless it has been made harmless as this danger. */
export function traceText(
  value: Value,
  path: Path,
  danger: Danger,
  app: AppSummary,
): Trace | undefined {
  return new TextTracer(danger, path, app.program, storedTextsOf(app).recall).trace(value);
}

/** A finding whose sentence starts with the source of the text, and that shows its way. */
export function problemOf({ source, keptIn, way }: Trace, at: ts.Node, rest: string): Problem {
  const subject = source[0]!.toUpperCase() + source.slice(1);
  return { at, way, message: `${subject}${keptIn ? `, kept in ${keptIn},` : ""} ${rest}` };
}

/** The calls of one kind that a visitor's text reaches. `explain` is given the name of the function. */
export function* reachedSinks(
  sink: Sink,
  app: AppSummary,
  explain: (name: string) => string,
): Iterable<Problem> {
  for (const effect of effectsOf("sink", effectsOfRequests(app))) {
    const trace = effect.sink === sink && traceText(effect.value, effect.path, sink, app);
    if (trace) yield problemOf(trace, effect.node, explain(effect.name));
  }
}
