import { resolve } from "node:path";
import { didYouMean } from "../../errors";
import { parseAddress } from "../../routing/Address";
import { isFallback, requiredOf } from "../../routing/Route";
import { pathParameters } from "../../routing/Router";
import { commandKey } from "../../routing/CommandName";
import type { CommandModel, Destination, Link, Model } from "../Model";
import { isComputed, placeholder } from "../views/documentsOf";
import { takesOver } from "../views/scripted";
import { buildUrl } from "./buildUrl";
import { PathMatcher, type Filled } from "./PathMatcher";
import { remark } from "./remark";
import { hole, lacking, parametersOf, pathOf, sampleFor } from "./samples";

type Request = Pick<Link, "kind" | "method" | "form" | "submitter">;

const origin = "http://app.invalid";

/** Works out where a browser that follows a link or sends a form arrives. */
export class LinkFollower {
  readonly #paths: PathMatcher;

  constructor(private readonly model: Pick<Model, "wiring" | "commands">) {
    const { router, root, settings } = model.wiring;
    this.#paths = new PathMatcher(router, resolve(root, settings.publicDir), settings.languages);
  }

  /** `from` is the command whose page holds the link. */
  follow(link: Link, from: CommandModel | undefined): Destination[] {
    if (this.#isScripted(link)) {
      return [remark("unchecked", "A script sends this form, so it is unchecked.")];
    }
    const base = link.base === undefined ? undefined : this.#expand(link.base, link)[0];
    const whole = /^\s*\uE000(\d+)\uE001\s*(#.*)?$/.exec(link.address)?.[1];
    const built = whole !== undefined && link.pieces[Number(whole)]!.kind === "url";

    return this.#expand(link.address, link).flatMap((address) => {
      if (/^([a-z][a-z\d+.-]*:|[/\\]{2})/i.test(address)) return [];
      if (address.startsWith("#") && link.kind !== "form") return [];
      if (address.startsWith(hole))
        return [remark("unchecked", "This address is computed, so it is unchecked.")];
      // <base> has no say over a form without an action.
      const based = base !== undefined && address !== "";
      if (based && !base.startsWith("/")) return [];
      const pages = address.startsWith("/")
        ? ["/"]
        : based
          ? [base]
          : this.#addressesOf(from, address);
      if (!pages) {
        return [
          remark(
            "unchecked",
            "This address is relative, and the page's own is not known, so it is unchecked.",
          ),
        ];
      }
      const found = pages.flatMap((page) =>
        this.#arrive(new URL(address, origin + page), link, address),
      );
      if (from && !link.form && staysOn(from, address, found[0])) {
        const message = `This link replaces the query, so cmd=${from.name} is lost. Use url("${from.name}", { … }).`;
        return [remark("lost-cmd", message)];
      }
      // What url() itself gets wrong is reported once, at the call.
      return found.filter(
        (one) => !(built && one.kind === "remark" && /^(broken|fallback)-link$/.test(one.code)),
      );
    });
  }

  /** Where a path from the site's root leads. */
  followPath(path: string, method?: string): Destination[] {
    return this.#arrive(new URL(path, origin), { kind: "link", method }, path);
  }

  /** Whether a form names no address because a script has the say. */
  #isScripted({ form, address, method, scripts }: Link): boolean {
    if (!form || !scripts || !/^#?$/.test(address)) return false;
    const isTaker = (script: string): boolean => takesOver(script, form, method);
    return form.handled || scripts.some(isTaker) || this.#paths.scripts().some(isTaker);
  }

  /** An address with a sample for each `url()`, and a hole for whatever else is computed. */
  #expand(address: string, { pieces }: Link): string[] {
    let texts = [""];
    address.split(placeholder).forEach((part, index) => {
      const piece = index % 2 === 1 ? pieces[Number(part)]! : undefined;
      const urls = piece?.kind === "url" ? buildUrl(piece.call, this.model) : [piece ? hole : part];
      texts = texts.flatMap((text) =>
        urls.filter((url) => typeof url === "string").map((url) => text + url),
      );
    });
    // A script's template has holes too. A browser drops line breaks and tabs.
    return texts.map((text) =>
      text
        .replace(/\{\{.*?\}\}|\$\{.*?\}/g, hole)
        .replace(/[\t\r\n]/g, "")
        .trim(),
    );
  }

  /** The addresses at which a command's page is seen. */
  #addressesOf(command: CommandModel | undefined, relative: string): string[] | undefined {
    if (!command) return undefined;
    const { router, settings } = this.model.wiring;
    const routes = router.routesOf(command.name);
    const keepsPath = /^($|[?#])/.test(relative);
    if (!keepsPath && routes.some(({ star }) => star)) return undefined;
    const paths = routes.map((route) =>
      isFallback(route) ? `/${route.optional[0]?.type === "int" ? 1 : "x"}` : pathOf(route),
    );
    if (router.isHome(command.name)) paths.push("/");
    else if (paths.length === 0) paths.push(`/?cmd=${encodeURIComponent(command.name)}`);
    return paths.map((path) => settings.basePath + path);
  }

  #arrive(url: URL, request: Request, written: string): Destination[] {
    const { basePath, languages } = this.model.wiring.settings;
    const { segments, fileSegments, fault } = parseAddress(url.pathname, basePath, languages);
    const shown = url.pathname.replaceAll(hole, "…");
    if (fault === 400)
      return [remark("broken-link", `${shown} cannot be decoded. Write a percent sign as %25.`)];
    if (fault) {
      const inside = this.followPath(basePath + url.pathname + url.search);
      return inside.some(({ kind }) => kind === "remark")
        ? [
            remark(
              "unchecked",
              `${shown} is outside the base path ${basePath}, so it is unchecked.`,
            ),
          ]
        : [remark("broken-link", `${shown} lacks the base path ${basePath}. Make it with url().`)];
    }
    if (request.method !== "POST" && segments.length > 0 && this.#paths.isFile(fileSegments))
      return [];

    // A route's parameter would swallow it, and answer with a page.
    if (request.kind === "asset" && /^[^/.?]/.test(written) && !written.includes(hole)) {
      const file = written.replace(/[?#].*/, "");
      if (this.#paths.isFile(file.split("/"))) {
        return [remark("broken-link", `On this page ${file} means ${shown}. Use url("/${file}").`)];
      }
    }

    const found = this.#paths.matches(segments);
    if (found.length === 0) {
      if (request.kind === "asset" && url.pathname.includes(hole)) {
        return [remark("unchecked", `No public file is like ${shown} yet, so it is unchecked.`)];
      }
      if (this.#paths.mayGoOn(segments)) {
        return [remark("unchecked", `The rest of ${shown} is computed, so it is unchecked.`)];
      }
      const short = this.#paths.shortOf(segments);
      if (short) {
        const message = `${shown} lacks "${short.name}", which [${short.route.pattern}] requires. Use url("${short.route.command}", { ${short.name} }).`;
        return [remark("missing-parameter", message)];
      }
      const fix =
        this.#paths.suggest(segments) || " Add a route for it, or link to a command with url().";
      return [remark("broken-link", `${shown} reaches no route and no public file.${fix}`)];
    }
    const each = found.map((filled) => this.#enter(filled, url, request, written));
    const commands = each.flat().filter((one) => one.kind === "command");
    // A path with holes is right if any reading of it is.
    const all =
      commands.length > 0
        ? each.filter((one) => one.some(({ kind }) => kind === "command"))
        : each.slice(0, 1);
    const ambiguous =
      new Set(found.map(({ match }) => match.command)).size > 1 && commands.length > 0;
    return ambiguous
      ? [
          remark(
            "unchecked",
            `${shown} can reach several commands, so its method and fields are unchecked.`,
          ),
        ]
      : all[0]!;
  }

  #enter(filled: Filled, url: URL, request: Request, written: string): Destination[] {
    const { match, segments } = filled;
    const { form, method, submitter } = request;
    const all = [
      ...(form?.fields ?? []).filter(({ button }) => !button || !submitter),
      ...(submitter ? [submitter] : []),
    ];
    const dropsQuery = form !== undefined && method === "GET";
    const query = dropsQuery ? new URLSearchParams() : url.searchParams;
    const own = all.filter(({ name }) => name === "cmd");
    const inAddress = url.searchParams.getAll("cmd").at(-1);
    const vague = [...query.keys()].some((name) => name.includes(hole)) || form?.open === true;

    if (dropsQuery && inAddress && own.length === 0 && !vague) {
      if (commandKey(inAddress) !== commandKey(match.command ?? "")) {
        const name = inAddress.replaceAll(hole, "…");
        const message =
          `A GET form replaces the query of its action, so cmd=${name} is lost. ` +
          `Add <input type="hidden" name="cmd" value="${name}">, or give the command a route.`;
        return [remark("lost-cmd", message)];
      }
    }
    const names =
      own.length > 0
        ? own.map(({ value }) => (value === undefined || isComputed(value) ? hole : value))
        : [inAddress ?? ""];
    return [...new Set(names)].flatMap((name) => {
      if (
        name.includes(hole) ||
        (!name && vague && match.frontDoor && url.search.startsWith(`?${hole}`))
      ) {
        return [remark("unchecked", "This command's name is computed, so it is unchecked.")];
      }
      const command = this.#commandOf(name, filled, url, written);
      if ("kind" in command) return [command];
      const { router } = this.model.wiring;
      const routes = router.routesOf(command.name);
      const inPath = pathParameters(match, segments);
      const valueOf = (label: string): string | undefined => {
        const sent =
          inPath?.get(label) ??
          (all.some((one) => one.name === label) ? hole : query.getAll(label).at(-1));
        return sent?.includes(hole) || (sent === undefined && vague)
          ? sampleFor(label, routes)
          : sent;
      };
      const arrivals: Destination[] = [{ kind: "command", command, query: [...query.keys()] }];
      if (!match.frontDoor && isFallback(match.route!) && written.startsWith("/")) {
        const message = `Only [${match.route!.pattern}] takes ${url.pathname.replaceAll(hole, "…")}.`;
        arrivals.push(remark("fallback-link", message + this.#paths.suggest(segments)));
      }
      if (router.admits(command.name, valueOf)) return arrivals;
      const missing = lacking(routes, (label) => Boolean(valueOf(label)));
      const wanted = missing
        ? requiredOf(missing.route).filter((one) => missing.names.includes(one.name))
        : parametersOf(routes);
      const list = [...new Set(wanted.map(({ type, name }) => `${type} ${name}`))].join(", ");
      const message = missing
        ? `This ${request.kind === "form" ? "form" : "link"} lacks "${missing.names.join('" and "')}", which [${missing.route.pattern}] requires. Make its address with url("${command.name}", { ${missing.names.join(", ")} }).`
        : `A parameter has the wrong type for ${command.name}, which takes ${list}.`;
      return [...arrivals, remark(missing ? "missing-parameter" : "broken-link", message)];
    });
  }

  #commandOf(
    name: string,
    { match }: Filled,
    url: URL,
    written: string,
  ): CommandModel | Destination {
    const { commands, wiring } = this.model;
    const named = commands.get(
      name ? (wiring.commands.get(name)?.name ?? "") : (match.command ?? ""),
    );
    if (!name) {
      return (
        named ??
        remark(
          "broken-link",
          "Nothing answers at /. Call setDefaultCommand(), or add a route for it.",
        )
      );
    }
    if (!named) {
      return remark(
        "broken-link",
        `Unknown command "${name}".${didYouMean(name, commands.keys())}`,
      );
    }
    if (!match.frontDoor && named.name !== match.command) {
      const where = written.startsWith("/")
        ? `${url.pathname} is another command's`
        : "this is on a page with a path of its own";
      const message = `cmd=${name} only counts at the front door, and ${where}. Use url("${named.name}").`;
      return remark("broken-link", message);
    }
    if (named.internal && match.frontDoor) {
      return remark(
        "broken-link",
        `${named.name} is internal, so cmd cannot name it. Give it a route, and use url("${named.name}").`,
      );
    }
    return named;
  }
}

/** Whether a link such as `?page=2` is plainly meant for its own page, yet arrives elsewhere. */
function staysOn(page: CommandModel, address: string, arrival: Destination | undefined): boolean {
  if (!address.startsWith("?") || arrival?.kind !== "command") return false;
  const { command, query } = arrival;
  const { names, open, schemas } = command.inputs;
  const isOwn = (name: string): boolean => page.inputs.names.has(name) && !names.has(name);
  return !open && schemas.length === 0 && !query.includes("cmd") && query.some(isOwn);
}
