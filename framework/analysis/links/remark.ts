import type { Code } from "../Finding";
import type { Destination } from "../Model";

export type Remarked = Extract<Destination, { kind: "remark" }>;

/** In place of where an address leads, what is wrong with it or unknown. */
export function remark(code: Code, message: string): Remarked {
  return { kind: "remark", code, message };
}
