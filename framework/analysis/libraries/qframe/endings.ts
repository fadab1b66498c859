import { recordEffect } from "../../domain/effects";
import type { EffectOf, Frame, Place, Result, Value } from "../../domain/model";
import { Mark } from "../../domain/paths";

/** The command ended inside a `try`. Its status is settled, but its code may go on and save more. */
export const mayHaveGoneOn = new Mark("may have gone on");

/** Ends the primary command with a status. No path goes on from here. */
export function endCommand(at: Place, status: Value, refusal: boolean): Result[] {
  const isInTry = at.frame.interpreter.walk.thrown !== undefined;
  const path = isInTry ? mayHaveGoneOn.put(at.path) : at.path;
  recordEffect({ ...at, path }, { kind: "end", status, refusal });
  return [];
}

export function refuse(at: Place, status: Value): Result[] {
  return endCommand(at, status, true);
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
