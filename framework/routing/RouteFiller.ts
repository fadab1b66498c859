import { badParameter, fieldsOf } from "./fieldsOf";
import { hasType, takesRest, type Parameter, type Route } from "./Route";
import type { Router } from "./Router";
import { RouteTree } from "./RouteTree";

/** A route's path, with values in it. */
export interface FilledPath {
  /** Decoded. */
  readonly segments: readonly string[];
  /** Encoded, without a slash at its start. */
  readonly text: string;
  /** The names of the parameters that it holds. */
  readonly used: readonly string[];
}

/** Makes the paths of one route. What does not depend on the values is worked out once. */
export class RouteFiller {
  readonly route: Route;
  readonly #router: Router;
  readonly #parts: readonly (string | Parameter)[];
  /** For each part, its slash, and its encoded text unless it is a parameter. */
  readonly #fixedTexts: readonly string[];
  /** The earlier routes that may take one of its paths first. Most routes have none. */
  readonly #rivals: RouteTree | undefined;

  constructor(route: Route, router: Router) {
    this.route = route;
    this.#router = router;
    this.#parts = partsOf(route);
    this.#fixedTexts = this.#parts.map(
      (part, index) => (index > 0 ? "/" : "") + (typeof part === "string" ? encode(part) : ""),
    );
    for (const earlier of router.routes) {
      if (earlier.site === route.site) break;
      if (mayShareAPath(earlier, route)) (this.#rivals ??= new RouteTree()).add(earlier);
    }
  }

  /** The path for these values, unless one is missing or has another type. */
  fill(params: Readonly<Record<string, unknown>>): FilledPath | undefined {
    const segments: string[] = [];
    const used: string[] = [];
    let text = "";
    for (const part of this.#parts) {
      const index = segments.length;
      if (typeof part === "string") {
        segments.push(part);
        text += this.#fixedTexts[index]!;
        continue;
      }
      const { name, type } = part;
      const fields = Object.hasOwn(params, name) ? fieldsOf(name, params[name]) : [];
      const value = fields[0]?.text;
      if (!value && index >= this.route.segments.length) break;
      if (!value || fields.length > 1 || fields[0]!.name !== name || !hasType(value, type))
        return undefined;
      if (value === "." || value === ".." || value.includes("\0")) {
        throw badParameter(name, `cannot be ${JSON.stringify(value)} in a path`);
      }
      segments.push(value);
      used.push(name);
      text += this.#fixedTexts[index]! + (type === "int" ? value : encode(value));
    }
    return { segments, text, used };
  }

  /** Whether a request for the path comes to this route, with its values. The front door takes none. */
  answers({ segments, used }: FilledPath): boolean {
    if (!isFrontDoor(segments)) return this.#rivals?.find(segments) === undefined;
    return used.length === 0 && this.#router.match(segments)?.route?.site === this.route.site;
  }
}

/** `encodeURIComponent`, skipped for text that needs no change, which is most text. */
export function encode(text: string): string {
  return /[^\w.-]/.test(text) ? encodeURIComponent(text.toWellFormed()) : text;
}

function isFrontDoor(segments: readonly string[]): boolean {
  return segments.length === 0 || (segments.length === 1 && segments[0] === "index.php");
}

function partsOf(route: Route): (string | Parameter)[] {
  return [...route.segments, ...route.optional];
}

/** False only where no path can match both. */
function mayShareAPath(a: Route, b: Route): boolean {
  const longest = (route: Route): number => (takesRest(route) ? Infinity : partsOf(route).length);
  if (a.segments.length > longest(b) || b.segments.length > longest(a)) return false;
  return a.segments.every((part, i) => {
    const other = b.segments[i];
    if (other === undefined) return true;
    if (typeof part === "string")
      return typeof other === "string" ? part === other : hasType(part, other.type);
    return typeof other !== "string" || hasType(other, part.type);
  });
}
