import type { Readable } from "node:stream";
import { HttpError, QframeError } from "../errors";
import type { BodyBudget } from "./BodyBudget";
import { consume, type Reading } from "./consume";
import type { Deadlines } from "./Deadlines";
import { decodeJson } from "./decodeJson";
import { decodeUrlencoded, type Field } from "./decodeUrlencoded";
import { pastLimit, type Limits } from "./limits";
import { headerOf, type HttpRequest } from "./messages";
import type { MultipartBody } from "./readMultipart";

/** A request's body. Of a type that is not understood there are only the bytes. */
export type Body =
  | { readonly type: "form"; readonly bytes: Buffer; readonly fields: Field[] }
  | MultipartBody
  | { readonly type: "json"; readonly bytes: Buffer; readonly value: unknown }
  | { readonly type: "other"; readonly bytes: Buffer };

const noBytes = Buffer.alloc(0);
export const emptyBody: Body = { type: "form", bytes: noBytes, fields: [] };

/** Reads and decodes the whole body, or throws the `HttpError` that says why not. */
export async function readBody(
  request: HttpRequest,
  limits: Limits,
  stalls: Deadlines,
  budget: BodyBudget,
): Promise<Body> {
  const stream = request.openBody();
  if (!stream) return emptyBody;
  const contentType = headerOf(request, "content-type") ?? "";
  const declared = Number(headerOf(request, "content-length") ?? 0);
  const encoding = headerOf(request, "content-encoding");
  const readable = !encoding || encoding.toLowerCase() === "identity";
  const hold = (bytes: number, cost?: number): void => budget.hold(request, bytes, cost);

  if (readable && /^multipart\/form-data\s*(;|$)/i.test(contentType)) {
    const { readMultipart } = require("./readMultipart") as typeof import("./readMultipart");
    return readMultipart(stream, { contentType, declared, limits, stalls, hold });
  }

  if (declared > limits.bodyBytes) throw pastLimit(limits, "bodyBytes");
  // A body counts as it arrives, or a client could use up the budget by only declaring lengths.
  budget.check(request, declared);
  const whole = takeIfWhole(stream, declared);
  if (whole) hold(declared);
  const bytes = whole ?? (await collect(stream, { declared, limits, stalls, hold }));
  if (bytes.length === 0) return emptyBody;

  if (readable && /^application\/x-www-form-urlencoded\s*(;|$)/i.test(contentType)) {
    const charset = /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(contentType)?.[1];
    const fields = decodeUrlencoded(bytes.toString("latin1"), limits, charset);
    return { type: "form", bytes, fields };
  }
  if (readable && /^application\/([\w.-]+\+)?json\s*(;|$)/i.test(contentType)) {
    return { type: "json", bytes, value: decodeJson(bytes, limits) };
  }
  return { type: "other", bytes };
}

/** Most bodies have arrived already. A flowing stream would give only its first chunk. */
function takeIfWhole(stream: Readable, declared: number): Buffer | null {
  const whole = declared > 0 && stream.readableLength === declared && !stream.readableObjectMode;
  return whole && !stream.readableFlowing ? (stream.read() as Buffer | null) : null;
}

/** A list of chunks would cost a hundred times the body's size if they came a byte at a time. */
async function collect(
  stream: Readable,
  { declared, limits, stalls, hold }: Reading,
): Promise<Buffer> {
  let bytes: Buffer = noBytes;
  let size = 0;
  await consume(stream, stalls, (chunk) => {
    const end = size + chunk.length;
    if (end > limits.bodyBytes) throw pastLimit(limits, "bodyBytes");
    if (end > bytes.length) {
      const most = end <= declared ? declared : limits.bodyBytes;
      const capacity = size === 0 ? end : Math.min(2 * end, most);
      hold(capacity);
      bytes = size === 0 ? chunk : Buffer.concat([bytes], capacity);
    }
    if (size > 0) chunk.copy(bytes, size);
    size = end;
  });
  return size < bytes.length ? bytes.subarray(0, size) : bytes;
}

/** The answer to a command that wants parameters from a body that has none to give. */
export function unsupportedBody(): HttpError {
  return new HttpError(415, "Send a form or JSON, uncompressed, with its Content-Type.");
}

/** The error for a body whose bytes a host has taken, or has had decoded. */
export function bodyConsumed(): QframeError {
  return new QframeError(
    "QF_BODY_CONSUMED",
    "The host app has already read or decoded this request's body. Mount qframe before its body parsers.",
  );
}
