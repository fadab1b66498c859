import { didYouMean, QframeError } from "../errors";
import { encodeUrl, languageNamed } from "./Address";
import { commandKey, nameOf, type CommandName } from "./CommandName";
import { hasType, requiredOf, type Route } from "./Route";
import type { Router } from "./Router";

type UrlValue = string | number | bigint | boolean | null | undefined;

/** The parameters of a URL. `undefined` and `null` are dropped, and a list is repeated. */
export type UrlParams = Readonly<Record<string, UrlValue | readonly UrlValue[]>>;

/** Changes to a URL beyond its parameters. */
export interface UrlOptions {
  /** One of the `languages` setting. The URL gets its prefix. */
  language?: string | undefined;
}

/** What a URL keeps from the request that it is made in. */
export interface UrlContext {
  readonly basePath: string;
  readonly prefix: string | undefined;
  readonly language: string;
}

interface Destination {
  readonly name: string;
  readonly internal: boolean;
}

/** The inverse of the router: from a command and parameters to a URL that leads there. */
export class UrlBuilder {
  /** `commands` is by `commandKey`. */
  constructor(
    private readonly router: Router,
    private readonly commands: ReadonlyMap<string, Destination>,
    private readonly languages: readonly string[],
  ) {}

  /** `supply` is asked for a required parameter that `params` lacks. */
  build(
    context: UrlContext,
    target: CommandName,
    params?: UrlParams,
    options?: UrlOptions,
    supply?: (name: string) => unknown,
  ): string {
    params ??= {};
    const chosen = options?.language === undefined ? undefined : this.#language(options.language);
    if (typeof target === "string" && target[0] === "/") {
      return context.basePath + (chosen ? `/${chosen}` : "") + withQuery(target, params);
    }

    const command = this.#command(target);
    const [segments, query] = this.#place(command, params, supply);
    // A first segment that reads as a language needs a real prefix before it.
    const needed = languageNamed(segments[0], this.languages) && context.language;
    const prefix = chosen ?? context.prefix ?? needed;
    const path = segments.map(encode).join("/");
    return `${context.basePath}/${prefix ? `${prefix}/` : ""}${path}${query && "?"}${query}`;
  }

  /** Each way into the app, with the command that it leads to. */
  addresses(): [address: string, command: string][] {
    const { routes, defaultCommand } = this.router;
    const list = routes.map((route): [string, string] => [route.pattern, route.command]);
    if (defaultCommand && !this.router.match([])?.route) list.unshift(["/", defaultCommand]);
    for (const { name, internal } of this.commands.values()) {
      const listed = this.router.isHome(name) || this.router.routesOf(name).length > 0;
      if (!listed && !internal) list.push([`/?cmd=${name}`, name]);
    }
    return list;
  }

  #language(wanted: string): string {
    const language = languageNamed(wanted, this.languages);
    if (language) return language;
    throw new QframeError("QF_NO_URL", `"${wanted}" is not in the languages setting.`);
  }

  #command(target: CommandName): Destination {
    const command = this.commands.get(commandKey(target));
    if (command) return command;
    const name = nameOf(target);
    const known = [...this.commands.values()].map((each) => each.name);
    const hint = didYouMean(name, known) || ' A path starts with "/".';
    throw new QframeError("QF_UNKNOWN_COMMAND", `Unknown command "${name}" in url().${hint}`);
  }

  /** The segments and the query that lead to the command. */
  #place(
    { name, internal }: Destination,
    params: UrlParams,
    supply: ((name: string) => unknown) | undefined,
  ): [string[], string] {
    const routes = this.router.routesOf(name);
    /** The parameters of a route that fits, but whose path leads elsewhere. */
    let displaced = routes.length === 0 ? params : undefined;
    for (const route of routes) {
      const values = supply ? complete(route, params, supply) : params;
      const filled = fill(route, values);
      if (!filled || !this.#admits(name, values)) continue;
      const found = this.router.match(filled.segments);
      const same =
        found?.route?.site === route.site && (!found.frontDoor || filled.used.length === 0);
      if (same) return [filled.segments, queryOf(values, filled.used)];
      displaced ??= values;
    }

    if (this.router.isHome(name) && this.#admits(name, params)) return [[], queryOf(params, [])];
    if (displaced && !internal) {
      const query = queryOf(displaced, []);
      return [[], `cmd=${encode(name)}${query && "&"}${query}`];
    }
    const given = Object.keys(params).filter((key) => params[key] !== undefined);
    const reason =
      routes.length === 0
        ? "it is internal and has no route"
        : `the parameters {${given.join(", ")}} fit none of ${routes.map(describe).join(", ")}`;
    throw new QframeError("QF_NO_URL", `No URL leads to ${name}: ${reason}.`);
  }

  #admits(command: string, params: UrlParams): boolean {
    const allOf = (name: string): string[] => textsOf(params, name);
    return this.router.admits(command, (name) => allOf(name).at(-1), allOf);
  }
}

function describe(route: Route): string {
  const declared = [...requiredOf(route), ...route.optional];
  const list = declared.map(({ type, name }) => `${type} ${name}`).join(", ");
  return `[${route.pattern}]${list && ` (${list})`}`;
}

function complete(route: Route, params: UrlParams, supply: (name: string) => unknown): UrlParams {
  const values = { ...params };
  for (const { name } of requiredOf(route)) values[name] ??= supply(name) as UrlValue;
  return values;
}

function fill(route: Route, params: UrlParams): { segments: string[]; used: string[] } | undefined {
  const segments: string[] = [];
  const used: string[] = [];
  for (const part of route.star ? [...route.segments, ...route.optional] : route.segments) {
    if (typeof part === "string") {
      segments.push(part);
      continue;
    }
    const [text, ...more] = textsOf(params, part.name);
    if (!text && segments.length >= route.segments.length) break;
    if (!text || more.length > 0 || !hasType(text, part.type)) return undefined;
    if (text === "." || text === ".." || text.includes("\0")) {
      const message = `The parameter "${part.name}" cannot be ${JSON.stringify(text)} in a path.`;
      throw new QframeError("QF_NO_URL", message);
    }
    segments.push(text);
    used.push(part.name);
  }
  return { segments, used };
}

function textsOf(params: UrlParams, name: string): string[] {
  const value: unknown = Object.hasOwn(params, name) ? params[name] : undefined;
  const texts: string[] = [];
  for (const item of Array.isArray(value) ? value : [value]) {
    if (item === undefined || item === null) continue;
    if (typeof item === "object" || typeof item === "function") {
      throw new QframeError("QF_NO_URL", `The parameter "${name}" must be text or a number.`);
    }
    texts.push(String(item));
  }
  return texts;
}

function queryOf(params: UrlParams, used: readonly string[], keepCmd = false): string {
  let query = "";
  for (const name of Object.keys(params)) {
    if (used.includes(name) || (name === "cmd" && !keepCmd)) continue;
    for (const text of textsOf(params, name))
      query += `${query && "&"}${encode(name)}=${encode(text)}`;
  }
  return query;
}

/** Two slashes at the start would name another host. */
function withQuery(path: string, params: UrlParams): string {
  const url = encodeUrl(path).replace(/^\/+/, "/");
  const query = queryOf(params, [], true);
  return query ? url.replace(/^[^#]*/, (to) => to + (to.includes("?") ? "&" : "?") + query) : url;
}

function encode(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}
