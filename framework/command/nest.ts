import { AsyncLocalStorage } from "node:async_hooks";
import { QframeError } from "../errors";
import { maxCommandDepth } from "../rules/nesting";

/** A command that runs itself twice at once would fill the memory long before it is too deep. */
const maxRunning = 10_000;
/** Tracking the depth slows every promise of the process, so it starts once this many commands run. */
const maxUntracked = 16;

const depths = new AsyncLocalStorage<number>();

/**
 * Starts a command while `running` others of its request have not finished. They may be its
 * callers, or run beside it in a `Promise.all`; only callers count as nesting.
 */
export function nest<T>(name: string, running: number, start: () => Promise<T>): Promise<T> {
  if (running < maxUntracked) return start();
  const depth = depths.getStore() ?? maxUntracked;
  if (depth < maxCommandDepth && running < maxRunning) return depths.run(depth + 1, start);
  const place = depth < maxCommandDepth ? `beside ${maxRunning}` : `inside ${maxCommandDepth}`;
  const message = `${name} would run ${place} other commands. Does it call itself?`;
  return Promise.reject(new QframeError("QF_NESTING", message));
}
