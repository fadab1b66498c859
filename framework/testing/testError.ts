import { QframeError } from "../errors";

/** A test asked for something that a visitor could not do. */
export function testError(message: string): QframeError {
  return new QframeError("QF_TEST_CLIENT", message);
}

/** What there is instead, for such an error. */
export function listed(texts: readonly string[]): string {
  const all = [...new Set(texts)].map((text) => JSON.stringify(text));
  const rest = all.splice(30).length;
  return (all.join(", ") || "none") + (rest > 0 ? ` and ${rest} more` : "");
}
