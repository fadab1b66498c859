import { didYouMean, QframeError } from "../errors";
import { encodeUrl, languageNamed } from "./Address";
import { commandKey, nameOf, type CommandName } from "./CommandName";
import { fieldsOf, type QueryField } from "./fieldsOf";
import { hasType, parametersOf, requiredOf, type Parameter, type Route } from "./Route";
import { encode, RouteFiller, type FilledPath } from "./RouteFiller";
import type { Router } from "./Router";

type UrlValue = string | number | bigint | boolean | null | undefined | object;

/** The parameters of a URL. `undefined` and `null` are dropped, a list is repeated, and an object nests. */
export type UrlParams = Readonly<Record<string, UrlValue | readonly UrlValue[]>>;

/** Changes to a URL beyond its parameters. */
export interface UrlOptions {
  /** One of the `languages` setting. The URL gets its prefix. */
  language?: string | undefined;
  /** Whether the URL starts with the setting `origin`, as a link in a mail must. */
  absolute?: boolean | undefined;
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

/** What is needed to link to one command. */
interface LinkTarget extends Destination {
  readonly fillers: readonly RouteFiller[];
  /** The parameters of all its routes. They keep their types in a query too. */
  readonly declared: readonly Parameter[];
}

const frontDoor: FilledPath = { text: "", used: [] };
const noFields: readonly QueryField[] = [];

/** The inverse of the router: from a command and parameters to a URL that leads there. */
export class UrlBuilder {
  /** By the name as its class spells it, as most links do. Each is made for the first link to its command. */
  readonly #linkTargets = new Map<string, LinkTarget>();

  /** `commands` is by `commandKey`. */
  constructor(
    private readonly router: Router,
    private readonly commands: ReadonlyMap<string, Destination>,
    private readonly languages: readonly string[],
    private readonly origin?: string,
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
    const root = options?.absolute ? this.#origin() + context.basePath : context.basePath;
    if (typeof target === "string" && target[0] === "/") {
      return root + (chosen ? `/${chosen}` : "") + withQuery(target, params);
    }

    const rest = this.#pathAndQuery(this.#linkTargetOf(target), params, supply);
    // A first segment that reads as a language needs a real prefix before it.
    const needed = this.#startsWithLanguage(rest) && context.language;
    const prefix = chosen ?? context.prefix ?? needed;
    return prefix ? `${root}/${prefix}/${rest}` : `${root}/${rest}`;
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

  #startsWithLanguage(pathAndQuery: string): boolean {
    const { languages } = this;
    if (languages.length === 0) return false;
    const [first = ""] = pathAndQuery.split(/[/?]/, 1);
    return languageNamed(decodeURIComponent(first), languages) !== undefined;
  }

  /** Never the request's `Host`, which whoever sends a request can choose. */
  #origin(): string {
    if (this.origin !== undefined) return this.origin;
    const remedy = 'Write this.configure({ origin: "https://example.com" }) in init().';
    throw new QframeError("QF_NO_URL", `An absolute URL needs the setting origin. ${remedy}`);
  }

  #linkTargetOf(target: CommandName): LinkTarget {
    const known = this.#linkTargets.get(nameOf(target));
    if (known) return known;
    const { name, internal } =
      this.commands.get(commandKey(target)) ?? this.#unknown(nameOf(target));
    if (!this.#linkTargets.has(name)) {
      const routes = this.router.routesOf(name);
      const fillers = routes.map((route) => new RouteFiller(route, this.router));
      this.#linkTargets.set(name, {
        name,
        internal,
        fillers,
        declared: routes.flatMap(parametersOf),
      });
    }
    return this.#linkTargets.get(name)!;
  }

  #unknown(name: string): never {
    const known = [...this.commands.values()].map((each) => each.name);
    const hint = didYouMean(name, known) || ' A path starts with "/".';
    throw new QframeError("QF_UNKNOWN_COMMAND", `Unknown command "${name}" in url().${hint}`);
  }

  /** The path and the query that lead to the command, without a slash at the start. */
  #pathAndQuery(
    { name, internal, fillers, declared }: LinkTarget,
    params: UrlParams,
    supply: ((name: string) => unknown) | undefined,
  ): string {
    /** The parameters of a route that fits, but whose path leads elsewhere. */
    let displaced = fillers.length === 0 ? params : undefined;
    for (const filler of fillers) {
      const values = supply ? complete(filler.route, params, supply) : params;
      const path = filler.fill(values);
      if (!path) continue;
      const fields = fieldsBeside(path, values);
      if (!haveTypes(fields, declared)) continue;
      if (filler.answers(path)) return path.text + searchOf(fields);
      displaced ??= values;
    }

    if (this.router.isHome(name)) {
      const fields = fieldsBeside(frontDoor, params);
      if (haveTypes(fields, declared)) return searchOf(fields);
    }
    if (displaced && !internal) {
      return searchOf([{ name: "cmd", text: name }, ...fieldsBeside(frontDoor, displaced)]);
    }
    const given = Object.keys(params).filter((key) => params[key] !== undefined);
    const routes = fillers.map(({ route }) => describe(route));
    const reason =
      routes.length === 0
        ? "it is internal and has no route"
        : `the parameters {${given.join(", ")}} fit none of ${routes.join(", ")}`;
    throw new QframeError("QF_NO_URL", `No URL leads to ${name}: ${reason}.`);
  }
}

function describe(route: Route): string {
  const list = parametersOf(route)
    .map(({ type, name }) => `${type} ${name}`)
    .join(", ");
  return `[${route.pattern}]${list && ` (${list})`}`;
}

function complete(route: Route, params: UrlParams, supply: (name: string) => unknown): UrlParams {
  const values = { ...params };
  for (const { name } of requiredOf(route)) values[name] ??= supply(name) as UrlValue;
  return values;
}

/** The fields for the parameters that the path does not hold. A `cmd` among them would name a command. */
function fieldsBeside(path: FilledPath, params: UrlParams): readonly QueryField[] {
  let fields = noFields;
  for (const name in params) {
    if (path.used.includes(name) || name === "cmd" || !Object.hasOwn(params, name)) continue;
    fields = fields.concat(fieldsOf(name, params[name]));
  }
  return fields;
}

/** Two routes of one command may give one name different types. A blank counts as absent. */
function haveTypes(fields: readonly QueryField[], declared: readonly Parameter[]): boolean {
  return fields.every(({ name, text }) => {
    const own = declared.filter((each) => name === each.name || name.startsWith(`${each.name}[`));
    return text === "" || own.length === 0 || own.some(({ type }) => hasType(text, type));
  });
}

function searchOf(fields: readonly QueryField[]): string {
  return fields.length > 0 ? `?${queryOf(fields)}` : "";
}

function queryOf(fields: readonly QueryField[]): string {
  let query = "";
  for (const { name, text } of fields) query += `${query && "&"}${encode(name)}=${encode(text)}`;
  return query;
}

/** Two slashes at the start would name another host. */
function withQuery(path: string, params: UrlParams): string {
  const url = encodeUrl(path).replace(/^\/+/, "/");
  const query = queryOf(Object.entries(params).flatMap(([name, value]) => fieldsOf(name, value)));
  return query ? url.replace(/^[^#]*/, (to) => to + (to.includes("?") ? "&" : "?") + query) : url;
}
