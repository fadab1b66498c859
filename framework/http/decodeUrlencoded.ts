import { HttpError } from "../errors";
import { checkNesting, pastLimit, type Limits } from "./limits";
import type { ByteString } from "./messages";

/** A name and a value as sent. Only JSON and a form's initial values hold more than text and files. */
export interface Field {
  readonly name: string;
  readonly value: string | File | number | boolean;
}

type Decode = (bytes: Buffer, length: number) => string;

const scratch = Buffer.allocUnsafeSlow(4096);
const utf8: Decode = (bytes, length) => bytes.toString("utf8", 0, length);

/** Splits and decodes a query or form as the URL standard does, but in any charset. */
export function decodeUrlencoded(text: ByteString, limits: Limits, charset?: string): Field[] {
  const decode = charset === undefined ? utf8 : decoderFor(charset);
  const fields: Field[] = [];
  for (let start = 0, end: number, equals = -1; start < text.length; start = end + 1) {
    end = text.charCodeAt(start) === 0x26 ? start : find(text, "&", start);
    if (end === start) continue;
    if (equals < start) equals = find(text, "=", start);
    if (fields.length === limits.fields) throw pastLimit(limits, "fields");
    const name = decodePart(text, start, Math.min(equals, end), decode);
    checkNesting(name, limits);
    fields.push({ name, value: equals >= end ? "" : decodePart(text, equals + 1, end, decode) });
  }
  return fields;
}

function find(text: string, character: string, from: number): number {
  const at = text.indexOf(character, from);
  return at < 0 ? text.length : at;
}

function decodePart(text: ByteString, start: number, end: number, decode: Decode): string {
  if (end - start > scratch.length && !/[%+\x80-\xff]/.test(text.slice(start, end))) {
    return text.slice(start, end);
  }
  const bytes = end - start <= scratch.length ? scratch : Buffer.allocUnsafe(end - start);
  let length = 0;
  let changed = false;
  for (let i = start; i < end; i++) {
    let code = text.charCodeAt(i);
    if (code === 0x25 && i + 2 < end) {
      const byte = (hex(text.charCodeAt(i + 1)) << 4) | hex(text.charCodeAt(i + 2));
      if (byte >= 0) {
        code = byte;
        changed = true;
        i += 2;
      }
    } else if (code === 0x2b) {
      code = 0x20;
      changed = true;
    } else if (code > 0x7f) changed = true;
    bytes[length++] = code;
  }
  return changed ? decode(bytes, length) : text.slice(start, end);
}

/** The value of a hexadecimal digit, or -1. */
function hex(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const lower = code | 0x20;
  return lower >= 0x61 && lower <= 0x66 ? lower - 0x57 : -1;
}

function decoderFor(charset: string): Decode {
  if (/^utf-?8$/i.test(charset)) return utf8;
  try {
    const decoder = new TextDecoder(charset);
    // Without `stream`, some versions of Node take windows-1252 for Latin-1 and lose the euro sign.
    return (bytes, length) =>
      decoder.decode(bytes.subarray(0, length), { stream: true }) + decoder.decode();
  } catch {
    throw new HttpError(415, "The form's charset is not supported. Send UTF-8.");
  }
}
