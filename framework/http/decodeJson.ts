import { HttpError } from "../errors";
import { pastLimit, type Limits } from "./limits";

/** Parses a JSON body, once a scan has shown it to be within the limits. */
export function decodeJson(bytes: Buffer, limits: Limits): unknown {
  checkSize(bytes, limits);
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    // The parser's own message quotes the body, which may hold a password.
    throw new HttpError(400, "The body is not valid JSON in UTF-8.");
  }
}

function checkSize(bytes: Buffer, limits: Limits): void {
  let depth = -1;
  let values = 1;
  let inString = false;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (inString) {
      if (byte === 0x5c) i++;
      else if (byte === 0x22) inString = false;
    } else if (byte === 0x22) inString = true;
    else if (byte === 0x5d || byte === 0x7d) depth--;
    else if (byte === 0x5b || byte === 0x7b) {
      if (++depth > limits.nesting) throw pastLimit(limits, "nesting");
    } else if (byte === 0x2c && ++values > limits.fields) throw pastLimit(limits, "fields");
  }
}
