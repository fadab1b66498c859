import { QframeError } from "../errors";

const frozen = new WeakSet<object>();

/** Ends the wiring of a factory, a dispatcher or an app. */
export function freeze(wired: object): void {
  frozen.add(wired);
}

export function checkNotFrozen(wired: object, method: string): void {
  if (!frozen.has(wired)) return;
  throw new QframeError("QF_FROZEN", `${method}() comes too late. Wiring belongs in init().`);
}
