import type { JsonTarget } from "./json";
import { openTarget } from "./openTarget";
import type { RedirectTarget } from "./redirect";
import type { RedirectToTarget } from "./redirectTo";
import type { RespondTarget } from "./respond";
import type { ViewTarget } from "./view";

/** A target as a condition holds it. `openTarget` gives the object that answers for it. */
export type OpenTarget =
  string | ViewTarget | RedirectTarget | RedirectToTarget | JsonTarget | RespondTarget;

export function isTarget(value: unknown): value is OpenTarget {
  return openTarget(value) !== undefined;
}
export { json } from "./json";
export { redirect } from "./redirect";
export { redirectTo } from "./redirectTo";
export { respond } from "./respond";
export { view } from "./view";
export type { Target } from "./BaseTarget";
