import { findMisspelling, type Misspelling } from "../../../errors";
import { isFallback, requiredOf, type Route } from "../../../routing/Route";
import type { Match, Router } from "../../../routing/Router";
import { hole, patternOf, sampleOf, withEllipsis } from "./samples";

/** A route's match, and the segments with each hole filled so that it matches. */
export interface Filled {
  readonly match: Match;
  readonly segments: readonly string[];
}

/** Finds the routes that a path can mean, when parts of it are computed. */
export class PathMatcher {
  constructor(
    private readonly router: Router,
    private readonly languages: readonly string[],
  ) {}

  /** `[*]` counts only if nothing else does. */
  matches(segments: readonly string[]): Filled[] {
    const attempt = (candidates: (readonly string[])[]): Filled[] =>
      candidates.flatMap((filled) => {
        const match = this.router.match(filled);
        return match ? [{ match, segments: filled }] : [];
      });
    const proper = (found: Filled[]): Filled[] =>
      found.filter(({ match }) => match.frontDoor || !isFallback(match.route!));
    if (!segments.some((segment) => segment.includes(hole))) return attempt([segments]);

    const fill = (sample: string): string[] => segments.map((one) => one.replaceAll(hole, sample));
    const plain = attempt([fill("1"), fill("x")]);
    const prefixed =
      segments[0] === hole && this.languages.length > 0 ? this.matches(segments.slice(1)) : [];
    if (proper([...prefixed, ...plain]).length > 0) return proper([...prefixed, ...plain]);

    // A hole may also be a route's own word, or a query that follows the path.
    const fitted = this.router.routes.map((route) =>
      segments.map((segment, index) => {
        const part = route.segments[index] ?? route.optional[index - route.segments.length];
        if (typeof part !== "string") return segment.replaceAll(hole, sampleOf(part));
        return segment.includes(hole) && patternOf(segment).test(part) ? part : segment;
      }),
    );
    const found = proper(
      attempt(segments.length === 1 && segments[0] === hole ? [[], ...fitted] : fitted),
    );
    return found.length > 0 ? found : plain;
  }

  /** Whether a computed end, as in `/de<%= path %>`, may hold the segments that a route goes on with. */
  mayGoOn(segments: readonly string[]): boolean {
    const last = segments.at(-1) ?? "";
    if (last === hole || !last.endsWith(hole)) return false;
    const stem = [...segments.slice(0, -1), last.slice(0, -hole.length)].map(patternOf);
    const starts = [
      ...this.languages.map((language) => [language]),
      ...this.router.routes.map((route) => route.segments),
    ];
    return starts.some((parts) =>
      stem.every((pattern, i) => {
        const part = parts[i];
        return part !== undefined && (typeof part !== "string" || pattern.test(part));
      }),
    );
  }

  /** The route that the path would match, had it not left out a parameter. */
  shortOf(segments: readonly string[]): { route: Route; name: string } | undefined {
    const given = segments.filter((segment) => segment !== "");
    for (const route of this.router.routes) {
      if (route.segments.length !== given.length + 1) continue;
      for (const parameter of requiredOf(route)) {
        const rest = route.segments.filter((part) => part !== parameter);
        const fits = rest.every((part, i) => typeof part !== "string" || part === given[i]);
        if (fits && rest.some((part) => typeof part === "string"))
          return { route, name: parameter.name };
      }
    }
    return undefined;
  }

  /** The route or file that a path was likely meant for. */
  findMisspelling(segments: readonly string[], files: Iterable<string>): Misspelling | undefined {
    const routes = this.router.routes.map(({ segments: parts, star }) => {
      const fixed = parts.map((part, i) =>
        typeof part === "string" ? part : (segments[i] ?? `:${part.name}`),
      );
      return `/${[...fixed, ...(star ? segments.slice(parts.length) : [])].join("/")}`;
    });
    const path = `/${segments.join("/")}`;
    return findMisspelling(
      withEllipsis(path),
      [...routes, ...files].filter((one) => one !== path).map(withEllipsis),
    );
  }
}
