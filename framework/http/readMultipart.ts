import { Busboy, type BusboyInstance } from "@fastify/busboy";
import type { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { HttpError } from "../errors";
import { consume, type Reading } from "./consume";
import type { Field } from "./decodeUrlencoded";
import { freeChunk } from "./freeChunk";
import { checkNesting, pastLimit, type Limits } from "./limits";
import { Uploads, type Upload } from "./Uploads";

export interface MultipartBody {
  readonly type: "multipart";
  readonly fields: Field[];
  removeUploads(): Promise<void>;
}

/** Room for the boundary and headers of one part, which count towards no other limit. */
const partOverhead = 256;
/** A part costs the parser far more than its bytes do, so it gets this many in one turn. */
const partsPerTurn = 32;
/** The parser keeps text on V8's heap, which grows to about four times what it holds. */
const textCost = 4;

const malformed = (): HttpError => new HttpError(400, "The multipart body is malformed.");

/** Reads a multipart form. Uploads go to a temporary folder, which a failure removes. */
export async function readMultipart(
  body: Readable,
  { contentType, declared, limits, stalls, hold }: Reading & { readonly contentType: string },
): Promise<MultipartBody> {
  const maxBytes = limits.uploadBytes + limits.bodyBytes + limits.fields * partOverhead;
  if (declared > maxBytes) throw pastLimit(limits, "uploadBytes");

  const parts = new Parts(contentType, limits);
  let size = 0;
  let writing: Promise<void> | undefined;
  try {
    await consume(body, stalls, (chunk) => {
      if ((size += chunk.length) > maxBytes) throw pastLimit(limits, "uploadBytes");
      return (writing = parts.write(chunk).then(() => {
        freeChunk(chunk, body);
        // All but the files stays in memory. A chunk may be either, so it counts once it is parsed.
        hold(Math.min(size - parts.uploadBytes, limits.bodyBytes), textCost);
      }));
    });
    // A stream may end while its last chunk is still being written.
    await writing;
    return { type: "multipart", fields: await parts.end(), removeUploads: () => parts.remove() };
  } catch (error) {
    await parts.remove();
    throw error;
  }
}

/**
 * Every stream of the parser flows freely, so one turn after a write it has handed over all that
 * it was given. Only the wait for the disk holds the client back.
 */
class Parts {
  readonly #parser: BusboyInstance;
  readonly #limits: Limits;
  readonly #uploads = new Uploads();
  /** A file's place is empty until it is on disk, and for good if its input was left empty. */
  readonly #fields: (Field | undefined)[] = [];
  #failure: HttpError | undefined;
  #finished = false;
  #textBytes = 0;
  #uploadBytes = 0;
  #files = 0;

  constructor(contentType: string, limits: Limits) {
    this.#limits = limits;
    try {
      this.#parser = new Busboy({
        headers: { "content-type": contentType },
        limits: { fieldSize: limits.bodyBytes + 1, parts: limits.fields },
      });
    } catch {
      throw malformed();
    }
    this.#parser
      .on("field", (name, value, _, truncated) => this.#text(name, value, truncated))
      .on("file", (name, stream, fileName, _, type) => this.#file(name, stream, fileName, type))
      .on("partsLimit", () => this.#refuse("fields"))
      .on("error", () => (this.#failure ??= malformed()))
      .on("finish", () => (this.#finished = true));
  }

  get uploadBytes(): number {
    return this.#uploadBytes;
  }

  /** Resolves when nothing needs the chunk any more. */
  async write(chunk: Buffer): Promise<void> {
    // What follows the closing boundary means nothing, and the parser never takes it.
    for (let start = 0; start < chunk.length && !this.#finished;) {
      this.#parser.write(chunk.subarray(start, (start = endOfTurn(chunk, start))));
      await this.#settle();
    }
  }

  async end(): Promise<Field[]> {
    this.#parser.end();
    await this.#settle();
    if (!this.#finished) throw malformed();
    return this.#fields.filter((field) => field !== undefined);
  }

  remove(): Promise<void> {
    this.#failure ??= malformed();
    return this.#uploads.remove();
  }

  async #settle(): Promise<void> {
    await nextTurn();
    await this.#uploads.flush();
    if (this.#failure) throw this.#failure;
  }

  #refuse(limit: Parameters<typeof pastLimit>[1]): void {
    this.#failure ??= pastLimit(this.#limits, limit);
  }

  #nameOf(sent: string | undefined): string {
    try {
      if (sent === undefined) throw malformed();
      checkNesting(sent, this.#limits);
    } catch (refusal) {
      this.#failure ??= refusal as HttpError;
    }
    return unescape(sent);
  }

  #text(sentName: string | undefined, value: string, truncated: boolean): void {
    const name = this.#nameOf(sentName);
    this.#textBytes += Buffer.byteLength(name) + Buffer.byteLength(value);
    if (truncated || this.#textBytes > this.#limits.bodyBytes) this.#refuse("bodyBytes");
    this.#fields.push({ name, value });
  }

  #file(sentName: string | undefined, stream: Readable, fileName: string, type: string): void {
    const name = this.#nameOf(sentName);
    const place = this.#fields.push(undefined) - 1;
    // An input that was left empty is sent as a part without a file name or a byte.
    let upload = fileName ? this.#addUpload() : undefined;
    stream.on("error", () => (this.#failure ??= malformed()));
    stream.on("data", (bytes: Buffer) => {
      upload ??= this.#addUpload();
      if ((this.#uploadBytes += bytes.length) > this.#limits.uploadBytes)
        this.#refuse("uploadBytes");
      if (!this.#failure) upload?.append(bytes);
    });
    stream.on("end", () => {
      if (this.#failure) return;
      upload?.end((content) => {
        this.#fields[place] = { name, value: new File([content], unescape(fileName), { type }) };
      });
    });
  }

  #addUpload(): Upload | undefined {
    if (++this.#files > this.#limits.uploadFiles) this.#refuse("uploadFiles");
    return this.#failure ? undefined : this.#uploads.add();
  }
}

/** Where to cut a chunk so that at most `partsPerTurn` boundaries come before the cut. */
function endOfTurn(chunk: Buffer, start: number): number {
  let at = start;
  for (let n = 0; n < partsPerTurn && at >= 0; n++) at = chunk.indexOf("\r\n--", at + 1);
  return at < 0 ? chunk.length : at;
}

/** Browsers escape just these three characters in the names of fields and files. */
function unescape(name = ""): string {
  return name.replace(/%(22|0D|0A)/g, (escape) => decodeURIComponent(escape));
}
