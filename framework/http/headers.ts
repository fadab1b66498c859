import { QframeError } from "../errors";
import type { HeaderList, HostHeaders } from "./messages";

/** On every response, unless the `headers` setting says otherwise. */
const safeDefaults = {
  "x-content-type-options": "nosniff",
  "x-frame-options": "SAMEORIGIN",
  "referrer-policy": "strict-origin-when-cross-origin",
};

/** Where a host has set one of these, its choice takes the place of qframe's default. */
const hostsChoice = [...Object.keys(safeDefaults), "cache-control"];

/** The defaults, with a host's changes and then an app's. `false` removes a header. */
export function standardHeaders(
  changes: Readonly<Record<string, string | false>>,
  host: HostHeaders = {},
): string[] {
  const headers = new Map<string, string>(Object.entries(safeDefaults));
  for (const name of hostsChoice) if (host[name]) headers.set(name, String(host[name]));
  for (const [name, value] of Object.entries(changes)) {
    if (value === false) headers.delete(headerName(name));
    else headers.set(headerName(name), headerValue(value));
  }
  return [...headers].flat();
}

export function isHeaderName(name: string): boolean {
  return /^[\w!#$%&'*+.^`|~-]+$/.test(name);
}

/** The name in lower case. Throws if HTTP does not allow it. */
export function headerName(name: string): string {
  if (isHeaderName(name)) return name.toLowerCase();
  throw new QframeError("QF_BAD_RESPONSE", `${JSON.stringify(name)} is not a header's name.`);
}

/** Percent-encodes what a header cannot hold, so that no text can end it or add another. */
export function headerValue(text: string): string {
  return text.replace(/[^\t -~]+/g, (run) => encodeURIComponent(run.toWellFormed()));
}

function indexOf(headers: HeaderList, name: string): number {
  for (let i = 0; i < headers.length; i += 2) if (headers[i] === name) return i;
  return -1;
}

export function getHeader(headers: HeaderList, name: string): string | undefined {
  const at = indexOf(headers, name);
  return at < 0 ? undefined : String(headers[at + 1]);
}

/** Replaces a header, but adds to `set-cookie` and `vary`, where each part has its own reason. */
export function putHeader(headers: HeaderList, name: string, value: string | string[]): void {
  const at = indexOf(headers, name);
  if (at < 0) headers.push(name, value);
  else if (name === "set-cookie") headers[at + 1] = [headers[at + 1]!, value].flat();
  else if (name === "vary") headers[at + 1] = [headers[at + 1]!, value].flat().join(", ");
  else headers[at + 1] = value;
}

export function putHeaders(headers: HeaderList, more: Readonly<HeaderList>): void {
  for (let i = 0; i < more.length; i += 2) putHeader(headers, more[i] as string, more[i + 1]!);
}

export function removeHeader(headers: HeaderList, name: string): void {
  const at = indexOf(headers, name);
  if (at >= 0) headers.splice(at, 2);
}

/** Keeps a response out of shared caches, and leaves the rest of its `cache-control` alone. */
export function makePrivate(headers: HeaderList, byDefault: "no-cache" | "no-store"): void {
  const kept = getHeader(headers, "cache-control")
    ?.split(/\s*,\s*/)
    .filter((directive) => !/^(public|private|s-maxage=.*)$/i.test(directive));
  const value = kept ? ["private", ...kept].join(", ") : `private, ${byDefault}`;
  putHeader(headers, "cache-control", value);
  putHeader(headers, "vary", "Cookie");
}
