import { randomUUID } from "node:crypto";
import type { Entry } from "./Control";

/** A request's body and its `content-type`. */
export interface EncodedBody {
  readonly type: string;
  readonly content: Blob;
}

const withCrlf = (text: string): string => text.replace(/\r\n?|\n/g, "\r\n");

/** The entries as text: a file goes by its name. */
function pairsOf(entries: readonly Entry[]): [string, string][] {
  return entries.map(([name, value]) => [
    withCrlf(name),
    withCrlf(typeof value === "string" ? value : value.name),
  ]);
}

export function encodeQuery(entries: readonly Entry[]): string {
  return new URLSearchParams(pairsOf(entries)).toString();
}

/** The body that a browser makes of a form's entries. An unknown `enctype` is urlencoded. */
export function encodeForm(entries: readonly Entry[], enctype = ""): EncodedBody {
  if (enctype === "multipart/form-data") return encodeMultipart(entries);
  if (enctype === "text/plain") {
    const lines = pairsOf(entries).map(([name, value]) => `${name}=${value}\r\n`);
    return { type: enctype, content: new Blob(lines) };
  }
  return { type: "application/x-www-form-urlencoded", content: new Blob([encodeQuery(entries)]) };
}

/** Node's own encoder leaves out the `filename=""` that a browser sends for an empty file input. */
function encodeMultipart(entries: readonly Entry[]): EncodedBody {
  const boundary = `----${randomUUID()}`;
  const quoted = (name: string): string => `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`;
  const parts = entries.flatMap(([name, value]) => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(withCrlf(name))}`;
    if (typeof value === "string") return [`${head}\r\n\r\n${withCrlf(value)}\r\n`];
    const type = value.type || "application/octet-stream";
    const file = `; filename=${quoted(value.name)}\r\nContent-Type: ${type}`;
    return [`${head}${file}\r\n\r\n`, value, "\r\n"];
  });
  return {
    type: `multipart/form-data; boundary=${boundary}`,
    content: new Blob([...parts, `--${boundary}--\r\n`]),
  };
}
