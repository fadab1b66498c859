import { recordEffect } from "../../domain/effects";
import type { EffectOf, Frame, Place, Result, Value } from "../../domain/model";

/** Ends the primary command with a refusal. No path goes on from here. */
export function refuse(at: Place, status: Value): Result[] {
  recordEffect(at, { kind: "end", status, refusal: true });
  return [];
}

/** Records that qframe throws one of its errors here. No path goes on. */
export function fail(at: Place, message: string): Result[] {
  recordEffect(at, { kind: "failure", reason: "misuse", message });
  return [];
}

/** Runs some code, and takes for the caller the endings that would have passed through it. */
export function catchEndings(
  { interpreter }: Frame,
  run: () => Result[],
): { results: Result[]; endings: EffectOf<"end">[] } {
  const { effects } = interpreter.walk;
  const start = effects.length;
  const results = run();
  const endings: EffectOf<"end">[] = [];
  for (const effect of effects.splice(start))
    (effect.kind === "end" ? endings : effects).push(effect);
  return { results, endings };
}
