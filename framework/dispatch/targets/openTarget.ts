import { BaseTarget } from "./BaseTarget";
import { ViewTarget } from "./view";

/** The object that answers for a target, or nothing if plain JavaScript has passed something else. */
export function openTarget(value: unknown): BaseTarget | undefined {
  if (typeof value === "string") return new ViewTarget(value);
  return value instanceof BaseTarget && value.isWellFormed ? value : undefined;
}

export const notATarget =
  "is not a target. Use a view's name, or view(), redirect(), redirectTo(), json(), download() or respond().";
