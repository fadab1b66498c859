import { badParameter, textOf } from "./fieldsOf";
import { hasType, takesRest, type Parameter, type Route } from "./Route";
import type { Router } from "./Router";
import { RouteTree } from "./RouteTree";

/** A route's path, with values in it. */
export interface FilledPath {
  /** Encoded, without a slash at its start. */
  readonly text: string;
  /** The names of the parameters that it holds. */
  readonly used: readonly string[];
}

/** One parameter of a route. */
interface Step extends Pick<Parameter, "name" | "type"> {
  readonly isOptional: boolean;
  /** The fixed text between it and the next parameter, encoded. */
  after: string;
  /** The names of the parameters up to this one. */
  readonly used: readonly string[];
}

/** Makes the paths of one route. What does not depend on the values is worked out once. */
export class RouteFiller {
  readonly route: Route;
  readonly #router: Router;
  /** The fixed text before the first parameter, encoded. */
  readonly #start: FilledPath;
  readonly #steps: Step[] = [];
  /** The earlier routes that may take one of its paths first. Most routes have none. */
  readonly #rivals: RouteTree | undefined;

  constructor(route: Route, router: Router) {
    this.route = route;
    this.#router = router;
    const start: string[] = [];
    for (const [index, part] of partsOf(route).entries()) {
      const last = this.#steps.at(-1);
      if (typeof part !== "string") {
        const { name, type } = part;
        const isOptional = index >= route.segments.length;
        const used = [...(last?.used ?? []), name];
        this.#steps.push({ name, type, isOptional, after: "", used });
      } else if (last) last.after += `/${encode(part)}`;
      else start.push(encode(part));
    }
    this.#start = { text: start.join("/"), used: [] };
    for (const earlier of router.routes) {
      if (earlier.site === route.site) break;
      if (mayShareAPath(earlier, route)) (this.#rivals ??= new RouteTree()).add(earlier);
    }
  }

  /** The path for these values, unless one is missing or has another type. */
  fill(params: Readonly<Record<string, unknown>>): FilledPath | undefined {
    let { text, used } = this.#start;
    for (const step of this.#steps) {
      const { name, type } = step;
      const value = Object.hasOwn(params, name) ? textOf(name, params[name]) : "";
      if (value === "" && step.isOptional) break;
      if (!value || !hasType(value, type)) return undefined;
      text += (text && "/") + (type === "int" ? value : segmentOf(name, value)) + step.after;
      used = step.used;
    }
    return { text, used };
  }

  /** Whether a request for the path comes to this route, with its values. The front door takes none. */
  answers({ text, used }: FilledPath): boolean {
    if (text !== "" && text !== "index.php") return !this.#rivals?.find(segmentsOf(text));
    return (
      used.length === 0 && this.#router.match(segmentsOf(text))?.route?.site === this.route.site
    );
  }
}

/** `encodeURIComponent`, skipped for text that needs no change, which is most text. */
export function encode(text: string): string {
  return /[^\w.-]/.test(text) ? encodeURIComponent(text.toWellFormed()) : text;
}

function segmentOf(name: string, value: string): string {
  if (value !== "." && value !== ".." && !value.includes("\0")) return encode(value);
  throw badParameter(name, `cannot be ${JSON.stringify(value)} in a path`);
}

function segmentsOf(text: string): string[] {
  return text === "" ? [] : text.split("/").map(decodeURIComponent);
}

function partsOf(route: Route): (string | Parameter)[] {
  return [...route.segments, ...route.optional];
}

/** False only where no path can match both. */
function mayShareAPath(a: Route, b: Route): boolean {
  const agree = a.segments.every((part, i) => {
    const other = b.segments[i];
    if (other === undefined) return true;
    if (typeof part === "string")
      return typeof other === "string" ? part === other : hasType(part, other.type);
    return typeof other !== "string" || hasType(other, part.type);
  });
  return agree && a.segments.length <= longestOf(b) && b.segments.length <= longestOf(a);
}

function longestOf(route: Route): number {
  return takesRest(route) ? Infinity : partsOf(route).length;
}
