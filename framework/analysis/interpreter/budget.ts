import type { Observer, Walk } from "../domain/model";

/** The steps that one command or one page may take. */
const stepsForWalk = 150_000;

/** The steps that one call may take of a function which has no way to the request. */
export const stepsForHelper = 10_000;

/** Once a call has used those up, other paths get this many for it, or together they would end the walk. */
export const stepsForLongHelper = 2_000;

class OutOfSteps extends Error {}

export function newWalk(observer: Observer = {}): Walk {
  return {
    effects: [],
    entered: new Set(),
    longCalls: new Set(),
    observer,
    stepsLeft: stepsForWalk,
    thrown: undefined,
  };
}

export function spendSteps(walk: Walk, steps: number): void {
  walk.stepsLeft -= steps;
  if (walk.stepsLeft < 0) throw new OutOfSteps();
}

/** The result of `run`, or nothing if it takes more than `steps`. The caller must then say so. */
export function withinBudget<T>(walk: Walk, steps: number, run: () => T): T | undefined {
  const reserve = Math.max(0, walk.stepsLeft - steps);
  walk.stepsLeft -= reserve;
  try {
    return run();
  } catch (error) {
    if (error instanceof OutOfSteps) return undefined;
    throw error;
  } finally {
    walk.stepsLeft += reserve;
  }
}
