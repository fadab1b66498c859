import { QframeError } from "../../errors";

/** The error of a generator that stops before it has changed anything. */
export function refusal(reason: string): QframeError {
  return new QframeError("QF_CLI", `${reason} Nothing was written.`);
}
