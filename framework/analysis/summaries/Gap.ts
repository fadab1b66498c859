import type { Site } from "../../errors";
import type { ts } from "../program/compiler";

/** A place at which the checker gave up, and what therefore went unchecked. */
export interface Gap {
  readonly at: ts.Node | Site;
  readonly message: string;
  /** How the app's author can let the check go on, if there is a way. */
  readonly advice?: string | undefined;
}
