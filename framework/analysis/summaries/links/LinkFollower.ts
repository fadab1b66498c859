import { resolve } from "node:path";
import type { Wiring } from "../../../controller/wire";
import { suggest } from "../../../errors";
import { parseAddress } from "../../../routing/Address";
import { isFallback } from "../../../routing/Route";
import { isOwnAddress } from "../../libraries/qframe/url";
import { placeholder } from "../html/documentsOf";
import type { Link } from "../html/Link";
import { takesOver } from "../html/scripts";
import { buildUrl } from "./buildUrl";
import { fault, isArrival, type Destination } from "./Destination";
import { enterRoute, type Visit } from "./enterRoute";
import { PathMatcher } from "./PathMatcher";
import { PublicFiles, scriptsOf } from "./PublicFiles";
import { hole, pathOf, withEllipsis } from "./samples";

const origin = "http://app.invalid";
const otherSite = /^([a-z][a-z\d+.-]*:|[/\\]{2})/i;

/** Works out where a browser that follows a link or sends a form arrives. */
export class LinkFollower {
  readonly files: PublicFiles;
  readonly #paths: PathMatcher;

  constructor(private readonly wiring: Wiring) {
    const { router, root, settings } = wiring;
    this.files = new PublicFiles(resolve(root, settings.publicDir));
    this.#paths = new PathMatcher(router, settings.languages);
  }

  /** `from` is the command whose page holds the link. */
  follow(link: Link, from: string | undefined): Destination[] {
    if (this.#isScripted(link))
      return [fault("unchecked", "A script sends this form, so it is unchecked.")];
    const [path = ""] = link.address.split(/[?#]/);
    const pieces = [...path.matchAll(placeholder)].map(([, index]) => link.pieces[Number(index)]!);
    // The page's own address, perhaps in another language, has just been served.
    if (pieces.some((piece) => piece.kind === "hole" && isOwnAddress(piece.value))) return [];
    const isOnlyUrl =
      pieces[0]?.kind === "url" &&
      link.address.replace(placeholder, "").trim().split("#")[0] === "";
    const base = link.base === undefined ? undefined : this.#expand(link.base, link)[0];
    const found = this.#expand(link.address, link).flatMap((address) =>
      this.#followOne(address, base, link, from),
    );
    // What url() itself gets wrong is reported once, at the call.
    const isAtCall = ({ kind }: Destination): boolean =>
      kind === "broken-link" || kind === "fallback-link";
    return isOnlyUrl && pieces.length === 1 ? found.filter((one) => !isAtCall(one)) : found;
  }

  /** Where a path from the site's root leads. */
  followPath(path: string): Destination[] {
    return this.#arrive({
      kind: "link",
      method: undefined,
      url: new URL(path, origin),
      written: path,
    });
  }

  #followOne(
    written: string,
    base: string | undefined,
    link: Link,
    from: string | undefined,
  ): Destination[] {
    if (otherSite.test(written) || (written.startsWith("#") && link.kind !== "form")) return [];
    if (written.startsWith(hole))
      return [fault("unchecked", "This address is computed, so it is unchecked.")];
    // <base> has no say over a form without an action.
    const hasBase = base !== undefined && written !== "";
    if (hasBase && !base.startsWith("/")) return [];
    const pages = written.startsWith("/")
      ? ["/"]
      : hasBase
        ? [base]
        : this.#addressesOf(from, written);
    if (!pages) {
      return [
        fault(
          "unchecked",
          "This address is relative, and the page's own is not known, so it is unchecked.",
        ),
      ];
    }
    return pages.flatMap((page) =>
      this.#arrive({ ...link, url: new URL(written, origin + page), written }),
    );
  }

  /** Whether a form names no address because a script has the say. */
  #isScripted({ form, address, method, submitter }: Link): boolean {
    if (!form || submitter || (address !== "" && address !== "#")) return false;
    if (form.hasHandler || (!form.id && form.classes.length === 0)) return form.hasHandler;
    return scriptsOf(form, this.files).some((script) => takesOver(script, form, method));
  }

  /** An address with a sample for each `url()`, and a hole for whatever else is computed. */
  #expand(address: string, { pieces }: Link): string[] {
    let texts = [""];
    address.split(placeholder).forEach((part, index) => {
      const piece = index % 2 === 1 ? pieces[Number(part)]! : undefined;
      const options =
        piece?.kind === "url" ? buildUrl(piece.call, this.wiring) : [piece ? hole : part];
      const urls = options.filter((url) => typeof url === "string");
      texts = texts.flatMap((text) => urls.map((url) => text + url));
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
  #addressesOf(command: string | undefined, relative: string): string[] | undefined {
    if (command === undefined) return undefined;
    const { router, settings } = this.wiring;
    const routes = router.routesOf(command);
    const keepsPath = /^($|[?#])/.test(relative);
    if (!keepsPath && routes.some(({ star }) => star)) return undefined;
    const paths = routes.map((route) =>
      isFallback(route) ? `/${route.optional[0]?.type === "int" ? 1 : "x"}` : pathOf(route),
    );
    if (router.isHome(command)) paths.push("/");
    else if (paths.length === 0) paths.push(`/?cmd=${encodeURIComponent(command)}`);
    return paths.map((path) => settings.basePath + path);
  }

  #arrive(visit: Visit): Destination[] {
    const { url, written, kind, method } = visit;
    const { basePath, languages } = this.wiring.settings;
    const address = parseAddress(url.pathname, basePath, languages);
    const { segments } = address;
    const shown = withEllipsis(url.pathname);
    if (address.fault === 400)
      return [fault("broken-link", `${shown} cannot be decoded. Write a percent sign as %25.`)];
    if (address.fault) {
      return this.followPath(basePath + url.pathname + url.search).every(isArrival)
        ? [fault("broken-link", `${shown} lacks the base path ${basePath}. Make it with url().`)]
        : [
            fault(
              "unchecked",
              `${shown} is outside the base path ${basePath}, so it is unchecked.`,
            ),
          ];
    }
    if (method !== "POST" && segments.length > 0 && this.files.has(address.fileSegments)) return [];

    // An asset's relative address may match a route's parameter, and get a page in place of the file.
    const [file = ""] = written.split(/[?#]/);
    if (
      kind === "asset" &&
      /^[^/.]/.test(file) &&
      !file.includes(hole) &&
      this.files.has(file.split("/"))
    ) {
      return [fault("broken-link", `On this page ${file} means ${shown}. Use url("/${file}").`)];
    }

    const matches = this.#paths.matches(segments);
    if (matches.length === 0) return [this.#explainMiss(segments, visit)];
    const readings = matches.map((filled) => ({
      ...filled,
      found: enterRoute(filled, visit, this.wiring),
    }));
    // A path with holes is right if any reading of it is.
    const right = readings.find(({ found }) => found.some(isArrival));
    if (!right) return readings[0]!.found;
    if (new Set(matches.map(({ match }) => match.commands.join())).size > 1) {
      return [
        fault(
          "unchecked",
          `${shown} can reach several commands, so its method and fields are unchecked.`,
        ),
      ];
    }
    const { route, frontDoor } = right.match;
    if (frontDoor || !isFallback(route!) || !written.startsWith("/")) return right.found;
    const misspelling = this.#paths.findMisspelling(right.segments, this.files.paths);
    return [
      ...right.found,
      fault(
        "fallback-link",
        `Only [${route!.pattern}] takes ${shown}.${suggest(misspelling)}`,
        misspelling,
      ),
    ];
  }

  #explainMiss(segments: readonly string[], { url, kind }: Visit): Destination {
    const shown = withEllipsis(url.pathname);
    if (kind === "asset" && url.pathname.includes(hole)) {
      return fault("unchecked", `No public file is like ${shown} yet, so it is unchecked.`);
    }
    if (this.#paths.mayGoOn(segments))
      return fault("unchecked", `The rest of ${shown} is computed, so it is unchecked.`);
    const short = this.#paths.shortOf(segments);
    if (short) {
      const { name, route } = short;
      const message = `${shown} lacks "${name}", which [${route.pattern}] requires. Use url("${route.command}", { ${name} }).`;
      return fault("missing-parameter", message);
    }
    const misspelling = this.#paths.findMisspelling(segments, this.files.paths);
    const fix = suggest(misspelling) || " Add a route for it, or link to a command with url().";
    return fault("broken-link", `${shown} reaches no route and no public file.${fix}`, misspelling);
  }
}
