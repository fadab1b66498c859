import type { IncomingMessage } from "node:http";
import { headerOf, type HttpRequest } from "./messages";

let library: typeof import("proxy-addr") | undefined;
const proxyAddr = (): typeof import("proxy-addr") => (library ??= require("proxy-addr"));

/** Tells a request's address, host and scheme. Forwarded ones count from trusted proxies only. */
export class Proxies {
  readonly #trusts: ((address: string, hop: number) => boolean) | undefined;

  /** Throws if an entry is not an address, a range or the name of one. */
  constructor(trusted: readonly string[]) {
    // proxy-addr reads "1", which is a count of proxies in Express, as the address 0.0.0.1.
    const number = trusted.find((entry) => /^(0x[\da-f]+|\d+)(\/|$)/i.test(entry));
    if (number !== undefined) throw new TypeError(`${number} is not an address.`);
    this.#trusts = trusted.length > 0 ? proxyAddr().compile([...trusted]) : undefined;
  }

  ipOf(request: HttpRequest): string {
    const address = this.#trusts
      ? proxyAddr()(request as unknown as IncomingMessage, this.#trusts)
      : request.socket.remoteAddress;
    return address?.replace(/^::ffff:(?=\d+\.)/i, "") ?? "";
  }

  hostOf(request: HttpRequest): string {
    return (
      this.#forwarded(request, "x-forwarded-host") ??
      headerOf(request, "host") ??
      headerOf(request, ":authority") ??
      ""
    );
  }

  isSecure(request: HttpRequest): boolean {
    const scheme = this.#forwarded(request, "x-forwarded-proto");
    return scheme ? scheme.toLowerCase() === "https" : request.socket.encrypted === true;
  }

  /** Whether the request came straight from a trusted proxy. */
  isTrusted(request: HttpRequest): boolean {
    return this.#trusts?.(request.socket.remoteAddress ?? "", 0) ?? false;
  }

  #forwarded(request: HttpRequest, name: string): string | undefined {
    if (!this.isTrusted(request)) return undefined;
    return headerOf(request, name)?.split(",", 1)[0]!.trim() || undefined;
  }
}
