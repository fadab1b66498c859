import { messageOf, QframeError } from "../errors";

let library: typeof import("cookie") | undefined;
const cookie = (): typeof import("cookie") => (library ??= require("cookie"));

/** Browsers drop a longer cookie without a word. */
const maxCookieBytes = 4096;

/** The attributes of a cookie. */
export interface CookieOptions {
  /** Seconds until it expires; 0 deletes it. Default: until the browser closes. */
  maxAge?: number;
  /** When it expires, if `maxAge` is not given. */
  expires?: Date;
  /** Default: the app's base path. */
  path?: string;
  /** Default: this host alone. */
  domain?: string;
  /** Default: true. */
  httpOnly?: boolean;
  /** Default: true on HTTPS. */
  secure?: boolean;
  /** Default: `"lax"`. */
  sameSite?: "lax" | "strict" | "none";
}

export function parseCookies(header: string): Record<string, string | undefined> {
  return cookie().parse(header);
}

/** The value of a `set-cookie` header. */
export function serializeCookie(name: string, value: string, options: CookieOptions): string {
  let header: string;
  try {
    header = cookie().serialize(name, value.toWellFormed(), options);
  } catch (cause) {
    const message = `Cannot set the cookie ${JSON.stringify(name)}: ${messageOf(cause)}.`;
    throw new QframeError("QF_BAD_RESPONSE", message, { cause });
  }
  if (header.length <= maxCookieBytes) return header;
  throw new QframeError(
    "QF_COOKIE_TOO_LARGE",
    `The cookie "${name}" would be ${header.length} bytes, and browsers keep ${maxCookieBytes}. ` +
      `Keep less in it. A larger session needs the session.store setting.`,
  );
}
