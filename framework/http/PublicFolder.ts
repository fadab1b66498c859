import { readdirSync, type Dirent } from "node:fs";
import { realpath } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { join, sep } from "node:path";
import { HttpError } from "../errors";
import type { HeaderList, HttpRequest, HttpResponse } from "./messages";

/** Serves the files of one folder. */
export class PublicFolder {
  readonly #folder: string;
  /** The files that were there at the start, so that a request for a route need not ask the disk. */
  readonly #known = new Set<string>();
  /** Their first segments, which rule out most paths without joining them. */
  readonly #firstNames = new Set<string>();

  constructor(folder: string) {
    this.#folder = folder;
    this.#list([]);
    for (const path of this.#known) this.#firstNames.add(path.split("/", 1)[0]!);
  }

  /** Whether the file at these decoded segments was there at the start. */
  has(segments: readonly string[]): boolean {
    return this.#firstNames.has(segments[0]!) && this.#known.has(segments.join("/"));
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

  /** Whether the path exists, and is still inside the folder once links are followed. */
  async #holds(names: readonly string[]): Promise<boolean> {
    try {
      const file = await realpath(join(this.#folder, ...names));
      return (file + sep).startsWith((await realpath(this.#folder)) + sep);
    } catch {
      return false;
    }
  }

  #list(names: readonly string[]): void {
    for (const entry of entriesOf(join(this.#folder, ...names))) {
      if (!isVisible(entry.name, names.length)) continue;
      if (entry.isDirectory()) this.#list([...names, entry.name]);
      else this.#known.add([...names, entry.name].join("/"));
      if (entry.name === "index.html") this.#known.add(names.join("/"));
    }
  }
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
