import type { Site } from "../errors";

export type ParameterType = "int" | "string" | "mixed";

export interface Parameter {
  readonly name: string;
  readonly type: ParameterType;
}

/** One command of a section of application.ini. The commands of one section share its `site`. */
export interface Route {
  /** The section's name as written, with a leading slash unless it is `*`. */
  readonly pattern: string;
  /** The command's name. The router holds it as the class spells it. */
  readonly command: string;
  /** What stands before any `*`: decoded text, or a required parameter. */
  readonly segments: readonly (string | Parameter)[];
  /** Whether the pattern ends in `*`. */
  readonly star: boolean;
  /** The parameters that fill the `*`, from the left. Without any, it takes whatever follows. */
  readonly optional: readonly Parameter[];
  readonly site: Site;
  /** Where the command is named. */
  readonly commandSite: Site;
}

/** Whether this is `[*]`, which yields to the default command and to files. */
export function isFallback(route: Route): boolean {
  return route.star && route.segments.length === 0;
}

export function requiredOf(route: Route): Parameter[] {
  return route.segments.filter((segment) => typeof segment !== "string");
}

/** The required parameters, and then the optional ones. */
export function parametersOf(route: Route): Parameter[] {
  return [...requiredOf(route), ...route.optional];
}

/** Whether the route ends in a `*` that takes whatever follows. */
export function takesRest(route: Route): boolean {
  return route.star && route.optional.length === 0;
}

export function hasType(text: string, type: ParameterType): boolean {
  if (type === "mixed") return text !== "";
  if (!hasOnlyDigits(text)) return type === "string";
  return type === "int" && text !== "" && (text.length < 16 || Number.isSafeInteger(Number(text)));
}

/** Each link of a page asks this, and on short texts a loop is faster than a pattern. */
function hasOnlyDigits(text: string): boolean {
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < 0x30 || code > 0x39) return false;
  }
  return true;
}
