import { recordEffect } from "../../domain/effects";
import { identity } from "../../domain/Identity";
import type { EffectOf, Frame, Path, Place, Result, Value } from "../../domain/model";
import { withState } from "../../domain/paths";
import { constant } from "../../domain/values";
import { ts } from "../../program/compiler";
import { isInside } from "../../program/syntax";

const endInTry = identity.named("state", "end in a try");

/** Whether a command may come to some code after it has ended on this path, because it caught the ending. */
export function mayGoOnTo(node: ts.Node, path: Path): boolean {
  const end = path.state.get(endInTry)?.node;
  const skipped = end && ts.findAncestor(end, ts.isTryStatement)?.tryBlock;
  return end !== undefined && !(skipped && isInside(node, skipped));
}

/** Ends the primary command with a status. No path goes on from here. */
export function endCommand(at: Place, status: Value, refusal: boolean): Result[] {
  const isInTry = at.frame.interpreter.walk.thrown !== undefined;
  const path = isInTry ? withState(at.path, endInTry, constant(true, at.node)) : at.path;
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
