import type { ts } from "ts-morph";
import { effectsOf } from "../../domain/effects";
import type { Path, Sink, Value } from "../../domain/model";
import { isScript } from "../../../rules/methods";
import type { AppSummary } from "../../summaries/AppSummary";
import type { Danger } from "../../summaries/untrusted/dangers";
import { TextTracer, type Trace } from "../../summaries/untrusted/TextTracer";
import type { Problem } from "../Rule";

/** The visitor's text that a value may hold, unless it has been made harmless as this danger. */
export function traceText(
  value: Value,
  path: Path,
  danger: Danger,
  app: AppSummary,
): Trace | undefined {
  return new TextTracer(danger, path, app.program).trace(value);
}

/** A finding whose sentence starts with the source of the text, and that shows its way. */
export function problemOf({ source, way }: Trace, at: ts.Node, rest: string): Problem {
  return { at, way, message: `${source[0]!.toUpperCase()}${source.slice(1)} ${rest}` };
}

/** The calls of one kind that a visitor's text reaches. `explain` is given the name of the function. */
export function* reachedSinks(
  sink: Sink,
  app: AppSummary,
  explain: (name: string) => string,
): Iterable<Problem> {
  // Whoever runs a script has a shell already.
  for (const { effects } of [...app.commands.values()].filter((one) => !isScript(one.methods))) {
    for (const effect of effectsOf("sink", effects)) {
      const trace = effect.sink === sink && traceText(effect.value, effect.path, sink, app);
      if (trace) yield problemOf(trace, effect.node, explain(effect.name));
    }
  }
}
