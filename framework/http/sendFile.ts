import { addAbortSignal, Readable } from "node:stream";
import type { ReadableStream as NodeWebStream } from "node:stream/web";
import { MIMEType, types } from "node:util";
import { headerValue } from "./headers";
import type { HeaderList, HttpResponse } from "./messages";

/** A file on its way to a visitor. */
export interface OutgoingFile {
  readonly name: string;
  /** As the app or an uploader gave it, so it may be anything. */
  readonly type: string;
  readonly isText: boolean;
  /** Unknown for a stream. */
  readonly size: number | undefined;
  readonly content: Readable;
}

/** Types that a browser shows without running a script in them. SVG and other XML can hold one. */
const safeToShow =
  /^(image\/(png|apng|jpeg|gif|webp|avif|bmp|tiff|heic|heif|jxl|x-icon|vnd\.microsoft\.icon)|(audio|video)\/[\w.-]+|application\/pdf|text\/plain)$/;

/** The file that a `File` or `{ name, type?, body }` stands for. Anything else gives nothing. */
export function fileOf(value: unknown): OutgoingFile | undefined {
  const { name, type, body = value } = Object(value) as Record<string, unknown>;
  if (typeof name !== "string") return undefined;
  const file = { name, type: String(type ?? ""), isText: typeof body === "string" };

  const bytes = bytesOf(body);
  if (bytes) return { ...file, size: bytes.length, content: Readable.from(bytes) };
  if (body instanceof Blob) {
    const content = Readable.fromWeb(body.stream() as NodeWebStream);
    return { ...file, type: file.type || body.type, size: body.size, content };
  }
  const content = streamOf(body);
  return content && { ...file, size: undefined, content };
}

/** The headers and body that send a file. It rejects if the content cannot be opened. */
export async function sendFile(
  file: OutgoingFile,
  inline: boolean,
  signal: AbortSignal,
): Promise<Omit<HttpResponse, "status">> {
  const type = parseType(file.type);
  if (file.isText && type.type === "text" && !type.params.has("charset")) {
    type.params.set("charset", "utf-8");
  }
  const disposition = dispositionOf(file.name, inline && safeToShow.test(type.essence));
  const headers: HeaderList = ["content-type", headerValue(String(type))];
  headers.push("content-disposition", disposition);
  if (file.size !== undefined) headers.push("content-length", String(file.size));
  return { headers, body: await begin(addAbortSignal(signal, file.content)) };
}

function bytesOf(body: unknown): Buffer | undefined {
  if (typeof body === "string") return Buffer.from(body);
  if (ArrayBuffer.isView(body)) return Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  return types.isAnyArrayBuffer(body) ? Buffer.from(body) : undefined;
}

/** A stream that has been read would make an empty file without a word, so it counts as none. */
function streamOf(body: unknown): Readable | undefined {
  if (body instanceof Readable) return body.readableEnded ? undefined : body;
  if (body instanceof ReadableStream) {
    return body.locked ? undefined : Readable.fromWeb(body as NodeWebStream);
  }
  const isIterable = Symbol.asyncIterator in Object(body);
  return isIterable ? Readable.from(body as AsyncIterable<unknown>) : undefined;
}

/** Browsers take the last type of a list such as `image/png, text/html`, so only one is let through. */
function parseType(type: string): MIMEType {
  try {
    return new MIMEType(type);
  } catch {
    return new MIMEType("application/octet-stream");
  }
}

function dispositionOf(given: string, inline: boolean): string {
  const contentDisposition = require("content-disposition") as typeof import("content-disposition");
  // The library would take a slash for a folder, and drop what stands before it.
  const name = given.toWellFormed().replace(/[/\\\p{Cc}]/gu, "_");
  return contentDisposition(name || undefined, {
    type: inline ? "inline" : "attachment",
    fallback: name.replace(/[^ -~]/gu, "_"),
  });
}

/** Waits for the first chunk, so that a missing file gets the error page and not a broken download. */
async function begin(source: Readable): Promise<Readable> {
  const chunks: AsyncIterator<unknown> = source[Symbol.asyncIterator]();
  const body = new Readable({
    read: () => void pull().catch((error: Error) => body.destroy(error)),
    destroy: (error, done) => (source.destroy(), done(error)),
  });
  async function pull(): Promise<void> {
    const { done, value } = await chunks.next();
    body.push(done ? null : value);
  }
  // Whoever reads the body finds the error on it.
  body.on("error", () => {});
  await pull();
  if (body.errored) throw body.errored;
  return body;
}
