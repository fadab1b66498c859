import { readdirSync, realpathSync, type Dirent } from "node:fs";
import { realpath } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { join, sep } from "node:path";
import { HttpError } from "../errors";
import { isServerSource } from "../rules/isServerSource";
import { Fingerprints } from "./Fingerprints";
import { putHeader } from "./headers";
import type { HeaderList, HttpRequest, HttpResponse } from "./messages";

/** How long a page may go on naming the old content of a file that changes while the app runs. */
const hashLifeMs = 1000;
/** Hashing blocks the server, so a larger file is hashed only if a view names it in `asset()`. */
const maxHashedBytes = 2 ** 24;
const forAYear = "public, max-age=31536000, immutable";

/** Serves the files of one folder. */
export class PublicFolder {
  readonly #folder: string;
  /** The files that were there at the start, so that a request for a route need not ask the disk. */
  readonly #known = new Set<string>();
  /** Their first segments, which rule out most paths without joining them. */
  readonly #firstNames = new Set<string>();
  readonly #fingerprints = new Fingerprints();

  constructor(folder: string) {
    this.#folder = folder;
    this.#list([]);
    for (const path of this.#known) this.#firstNames.add(path.split("/", 1)[0]!);
  }

  /** Whether the file at these decoded segments was there at the start. */
  has(segments: readonly string[]): boolean {
    return this.#firstNames.has(segments[0]!) && this.#known.has(segments.join("/"));
  }

  /** The paths of the files that were there at the start. */
  get paths(): Iterable<string> {
    return this.#known;
  }

  /** A hash of the content of the file at these segments, if it is one that is served. */
  hashOf(segments: readonly string[], fresh: boolean): string | undefined {
    if (!segments.every(isVisible)) return undefined;
    const file = this.#folder + sep + segments.join(sep);
    const known = fresh ? undefined : this.#fingerprints.recent(file, hashLifeMs);
    if (known !== undefined) return known;
    try {
      const served = isServed(realpathSync.native(file), realpathSync.native(this.#folder));
      return served ? this.#fingerprints.current(file) : undefined;
    } catch {
      return undefined;
    }
  }

  /**
   * The file at these decoded segments, if there is one and it may be shown.
   * `url` is the request's path and query, fit to redirect to.
   */
  async serve(
    request: HttpRequest,
    segments: readonly string[],
    url: string,
  ): Promise<HttpResponse | undefined> {
    if (!segments.every(isVisible)) return undefined;
    const wantsIndex = /^[^?]*\/(\?|$)/.test(url);
    const names = wantsIndex ? [...segments, "index.html"] : segments;
    if (!(await this.#holds(names))) return undefined;

    const send = require("@fastify/send") as typeof import("@fastify/send");
    const path = "/" + names.map(encodeURIComponent).join("/");
    const options = { root: this.#folder, dotfiles: "allow" as const };
    const found = await send(request as unknown as IncomingMessage, path, options);
    const status = found.statusCode;
    const headers: HeaderList = Object.entries(found.headers).flatMap(([name, value]) => [
      name.toLowerCase(),
      String(value),
    ]);
    if (found.type === "file") {
      const untyped = status !== 304 && !headers.includes("content-type");
      if (untyped) headers.push("content-type", "application/octet-stream");
      if (this.#hasCurrentHash(url, names, found.metadata.stat.size)) {
        putHeader(headers, "cache-control", forAYear);
      }
      return { status, headers, body: found.stream };
    }

    found.stream.destroy();
    if (found.type === "directory") {
      if (wantsIndex || !(await this.#holds([...segments, "index.html"]))) return undefined;
      return { status: 301, headers: ["location", url.replace(/\?|$/, "/$&")], body: "" };
    }
    if (status === 404) return undefined;
    if (status >= 500) throw found.metadata.error;
    const range = found.headers["Content-Range"];
    throw new HttpError(status, "", range ? ["content-range", range] : []);
  }

  /** Whether the URL has the hash of the file as it is now. An old or a newer one must not be cached. */
  #hasCurrentHash(url: string, names: readonly string[], size: number): boolean {
    const hash = /[?&]v=([\da-f]{12})$/.exec(url)?.[1];
    if (hash === undefined) return false;
    const isKnown = this.#fingerprints.recent(join(this.#folder, ...names), Infinity) !== undefined;
    return (isKnown || size <= maxHashedBytes) && hash === this.hashOf(names, true);
  }

  /** Whether the path exists, and may be served. */
  async #holds(names: readonly string[]): Promise<boolean> {
    try {
      return isServed(await realpath(join(this.#folder, ...names)), await realpath(this.#folder));
    } catch {
      return false;
    }
  }

  #list(names: readonly string[]): void {
    for (const entry of entriesOf(join(this.#folder, ...names))) {
      if (!isVisible(entry.name, names.length)) continue;
      const path = [...names, entry.name].join("/");
      if (entry.isDirectory()) this.#list([...names, entry.name]);
      else if (!isServerSource(path)) this.#known.add(path);
      if (entry.name === "index.html") this.#known.add(names.join("/"));
    }
  }
}

/** Both paths are real ones, so that a link leads neither out of the folder nor to a script's source. */
function isServed(file: string, folder: string): boolean {
  return (file + sep).startsWith(folder + sep) && !isServerSource(file.slice(folder.length));
}

/** A folder that is missing or closed to this process has nothing to serve. */
function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function isVisible(name: string, depth: number): boolean {
  return (depth === 0 && name === ".well-known") || /^[^./\\][^/\\]*$/.test(name);
}
