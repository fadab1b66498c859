import { Busboy, type BusboyInstance } from "@fastify/busboy";
import { once, setMaxListeners } from "node:events";
import { createWriteStream, openAsBlob } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { HttpError } from "../errors";
import { consume } from "./consume";
import type { Deadlines } from "./Deadlines";
import type { Field } from "./decodeUrlencoded";
import { checkNesting, pastLimit, type Limits } from "./limits";
import type { Body } from "./readBody";

interface MultipartOptions {
  readonly contentType: string;
  /** The Content-Length, or 0. */
  readonly declared: number;
  readonly limits: Limits;
  readonly stalls: Deadlines;
}

/** Room for the boundary and headers of one part, which count towards no other limit. */
const partOverhead = 256;

const malformed = (): HttpError => new HttpError(400, "The multipart body is malformed.");

/** Reads a multipart form. Uploads go to a temporary folder, which a failure removes. */
export async function readMultipart(body: Readable, options: MultipartOptions): Promise<Body> {
  const { contentType, declared, limits, stalls } = options;
  const maxBytes = limits.uploadBytes + limits.bodyBytes + limits.fields * partOverhead;
  if (declared > maxBytes) throw pastLimit(limits, "uploadBytes");

  const parts = new Parts(contentType, limits);
  let size = 0;
  try {
    await consume(body, stalls, (chunk) => {
      if ((size += chunk.length) > maxBytes) throw pastLimit(limits, "uploadBytes");
      return parts.write(chunk);
    });
    return { type: "multipart", fields: await parts.end(), removeUploads: () => parts.remove() };
  } catch (error) {
    await parts.remove();
    throw error;
  }
}

class Parts {
  readonly #parser: BusboyInstance;
  readonly #limits: Limits;
  readonly #fields: Promise<Field | undefined>[] = [];
  readonly #abort = new AbortController();
  #folder: Promise<string> | undefined;
  #failure: unknown;
  #wake = (): void => {};
  #finished = false;
  #textBytes = 0;
  #uploadBytes = 0;
  #files = 0;

  constructor(contentType: string, limits: Limits) {
    this.#limits = limits;
    setMaxListeners(0, this.#abort.signal);
    try {
      this.#parser = new Busboy({
        headers: { "content-type": contentType },
        limits: { fieldSize: limits.bodyBytes + 1, parts: limits.fields },
      });
    } catch {
      throw malformed();
    }
    this.#parser
      .on("field", (name, value, _, truncated) =>
        this.#add(name, (name) => this.#text(name, value, truncated)),
      )
      .on("file", (name, stream, fileName, _, type) => {
        // The parser or `#file` reports the cause, which may be a limit or a full disk.
        stream.on("error", () => {});
        this.#add(name, (name) => this.#file(name, stream, fileName ?? "", type));
      })
      .on("partsLimit", () => this.#fail(pastLimit(limits, "fields")))
      .on("error", () => this.#fail(malformed()))
      .on("drain", () => this.#wake())
      .on("finish", () => ((this.#finished = true), this.#wake()));
  }

  /** Resolves when the parser can take more. */
  async write(chunk: Buffer): Promise<void> {
    // What follows the closing boundary means nothing, and the parser never takes it.
    if (!this.#finished && !this.#parser.write(chunk)) await this.#progress();
    if (this.#failure) throw this.#failure;
  }

  async end(): Promise<Field[]> {
    this.#parser.end();
    while (!this.#finished && !this.#failure) await this.#progress();
    if (this.#failure) throw this.#failure;
    const fields = await Promise.all(this.#fields);
    if (this.#failure) throw this.#failure;
    return fields.filter((field) => field !== undefined);
  }

  async remove(): Promise<void> {
    this.#abort.abort();
    await Promise.all(this.#fields);
    const folder = await this.#folder?.catch(() => undefined);
    if (folder) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }

  async #progress(): Promise<void> {
    if (!this.#failure && !this.#finished) await new Promise<void>((wake) => (this.#wake = wake));
  }

  #fail(error: unknown): undefined {
    this.#failure ??= error;
    this.#wake();
  }

  #add(name: string | undefined, read: (name: string) => Promise<Field | undefined>): void {
    if (this.#failure) return;
    try {
      if (name === undefined) throw malformed();
      checkNesting(name, this.#limits);
      this.#fields.push(read(unescape(name)).catch((error) => this.#fail(error)));
    } catch (error) {
      this.#fail(error);
    }
  }

  async #text(name: string, value: string, truncated: boolean): Promise<Field> {
    this.#textBytes += Buffer.byteLength(name) + Buffer.byteLength(value);
    if (!truncated && this.#textBytes <= this.#limits.bodyBytes) return { name, value };
    throw pastLimit(this.#limits, "bodyBytes");
  }

  async #file(
    name: string,
    stream: Readable,
    fileName: string,
    type: string,
  ): Promise<Field | undefined> {
    const number = this.#fields.length;
    // An input that was left empty is sent as a part without a file name or a byte.
    if (fileName === "" && (await isEmpty(stream, this.#abort.signal))) return undefined;
    if (++this.#files > this.#limits.uploadFiles) throw pastLimit(this.#limits, "uploadFiles");
    const path = join(await (this.#folder ??= mkdtemp(join(tmpdir(), "qframe-"))), String(number));
    await pipeline(stream, (chunks) => this.#count(chunks), createWriteStream(path), {
      signal: this.#abort.signal,
    });
    return { name, value: new File([await openAsBlob(path)], unescape(fileName), { type }) };
  }

  async *#count(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      this.#uploadBytes += chunk.length;
      if (this.#uploadBytes > this.#limits.uploadBytes)
        throw pastLimit(this.#limits, "uploadBytes");
      yield chunk;
    }
  }
}

/** Waits for the first byte or the end, and takes nothing from the stream. */
async function isEmpty(stream: Readable, signal: AbortSignal): Promise<boolean> {
  await Promise.race([once(stream, "readable", { signal }), once(stream, "end", { signal })]);
  if (stream.readableLength > 0) return false;
  stream.resume();
  return true;
}

/** Browsers escape just these three characters in the names of fields and files. */
function unescape(name: string): string {
  return name.replace(/%(22|0D|0A)/g, (escape) => decodeURIComponent(escape));
}
