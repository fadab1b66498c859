import type { Problem, Site } from "../errors";
import { hasType, isFallback, parametersOf, type Parameter, type Route } from "./Route";
import { RouteTree } from "./RouteTree";

/** What a path leads to, before any `cmd` parameter has its say. */
export interface Match {
  /** The first of `commands`. Missing only at the front door of an app that has nothing for it. */
  readonly command: string | undefined;
  /** The first that takes the request's method answers. */
  readonly commands: readonly string[];
  /** That of the first command. Missing where the default command answers. */
  readonly route: Route | undefined;
  /** Whether the path is `/` or `/index.php`, the front door, where `cmd` may name any command. */
  readonly frontDoor: boolean;
}

/** Maps paths to commands, and knows each command's routes. */
export class Router {
  /** Routes that can never match. */
  readonly problems: Problem[] = [];
  readonly #tree = new RouteTree();
  readonly #byCommand = new Map<string, Route[]>();
  readonly #bySection = new Map<Site, string[]>();
  readonly #home: Match;
  readonly #indexPhp: Match;

  /** Commands are named as their classes spell them. */
  constructor(
    readonly routes: readonly Route[],
    readonly defaultCommand: string | undefined,
  ) {
    const sections = new Map<string, Route>();
    for (const route of routes) {
      this.#byCommand.set(route.command, [...this.routesOf(route.command), route]);
      // Only the first command of a section stands for it in the tree.
      if (this.#bySection.get(route.site)?.push(route.command)) continue;
      this.#bySection.set(route.site, [route.command]);
      const section = route.pattern.replace(/^\/|\/$/g, "");
      const twin = sections.get(section);
      const earlier = twin ?? this.#tree.hiding(route);
      if (earlier) this.problems.push(hidden(route, earlier, earlier === twin));
      if (!twin) sections.set(section, route);
      this.#tree.add(route);
    }
    const home = this.#tree.find([]);
    const route = home && (!isFallback(home) || !defaultCommand) ? home : undefined;
    this.#home = route
      ? this.#matchOf(route, true)
      : {
          command: defaultCommand,
          commands: defaultCommand ? [defaultCommand] : [],
          route,
          frontDoor: true,
        };
    const index = this.#tree.find(["index.php"]);
    this.#indexPhp = index?.segments[0] === "index.php" ? this.#matchOf(index, true) : this.#home;
  }

  /** `segments` are decoded, and without base path and language prefix. */
  match(segments: readonly string[]): Match | undefined {
    if (segments.length === 0) return this.#home;
    if (segments.length === 1 && segments[0] === "index.php") return this.#indexPhp;
    const route = this.#tree.find(segments);
    return route && this.#matchOf(route, false);
  }

  routesOf(command: string): readonly Route[] {
    return this.#byCommand.get(command) ?? [];
  }

  /** Whether `/` runs this command. */
  isHome(command: string): boolean {
    return this.#home.commands.includes(command);
  }

  /**
   * Whether the parameters are what the command's routes declare, wherever they came from.
   * `allOf` gives every value that a name has, where `valueOf` gives the one that counts.
   */
  admits(
    command: string,
    valueOf: (name: string) => string | undefined,
    allOf: (name: string) => readonly string[] = (name) => [valueOf(name) ?? ""],
  ): boolean {
    const routes = this.#byCommand.get(command);
    if (!routes) return true;
    const isTyped = ({ name, type }: Parameter): boolean =>
      allOf(name).every((value) => !value || hasType(value, type) || fitsAny(routes, name, value));
    let complete = this.isHome(command);
    for (const route of routes) {
      let lacking = false;
      for (const segment of route.segments) {
        if (typeof segment === "string") continue;
        if (!isTyped(segment)) return false;
        lacking ||= !valueOf(segment.name);
      }
      if (!route.optional.every(isTyped)) return false;
      complete ||= !lacking;
    }
    return complete;
  }

  #matchOf(route: Route, frontDoor: boolean): Match {
    return { command: route.command, commands: this.#bySection.get(route.site)!, route, frontDoor };
  }
}

/** The values that a path gives to its route's parameters. */
export function pathParameters(
  { route, frontDoor }: Match,
  segments: readonly string[],
): Map<string, string> | undefined {
  if (!route || frontDoor) return undefined;
  let values: Map<string, string> | undefined;
  for (let i = 0; i < segments.length; i++) {
    const part = route.segments[i] ?? route.optional[i - route.segments.length];
    if (typeof part === "object") (values ??= new Map()).set(part.name, segments[i]!);
  }
  return values;
}

/** Two routes of one command may give one name different types. */
function fitsAny(routes: readonly Route[], name: string, value: string): boolean {
  return routes
    .flatMap(parametersOf)
    .some((parameter) => parameter.name === name && hasType(value, parameter.type));
}

function hidden(route: Route, earlier: Route, repeated: boolean): Problem {
  const where = `on line ${earlier.site.line}`;
  const message = repeated
    ? `[${route.pattern}] is ${where} already. Keep one of them, or give each its own path.`
    : `[${route.pattern}] can never match: [${earlier.pattern}] ${where} takes its paths first. ` +
      `Move it above that route, or remove it.`;
  return { code: "QF_BAD_ROUTE", message, site: route.site };
}
