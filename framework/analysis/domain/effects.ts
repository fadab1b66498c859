import type { Deed, Effect, EffectOf, Place } from "./model";

/** Adds an effect to the walk that is under way. */
export function recordEffect({ node, path, frame }: Place, deed: Deed): void {
  frame.interpreter.walk.effects.push({ ...deed, node, path });
}

/** Says that the checker gives up on something here. */
export function recordGap(at: Place, message: string, advice?: string): void {
  recordEffect(at, { kind: "gap", message, advice });
}

/** Lets a `catch` around this place be entered from it. */
export function mayThrow({ path, frame }: Omit<Place, "node">): void {
  frame.interpreter.walk.thrown?.push(path);
}

export function effectsOf<Kind extends Effect["kind"]>(
  kind: Kind,
  effects: readonly Effect[],
): EffectOf<Kind>[] {
  return effects.filter((effect): effect is EffectOf<Kind> => effect.kind === kind);
}
