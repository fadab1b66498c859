import { headerOf, type HttpRequest } from "./messages";
import type { Proxies } from "./Proxies";

/** Whether a browser sent this request from a page of another origin that is not trusted. */
export function isCrossSite(
  request: HttpRequest,
  settings: { readonly origin: string | undefined; readonly trustedOrigins: readonly string[] },
  proxies: Proxies,
): boolean {
  const origin = headerOf(request, "origin");
  if (origin !== undefined && settings.trustedOrigins.includes(origin)) return false;
  const site = headerOf(request, "sec-fetch-site");
  if (site !== undefined) return site !== "same-origin" && site !== "none";
  // A proxy may send its own `Host`, and then only the setting knows the site's address.
  if (origin === undefined || origin === settings.origin) return false;
  return !hasHost(origin, proxies.hostOf(request));
}

/** The scheme is left out of it: behind a proxy that ends TLS, the request's own is unknown. */
export function hasHost(url: string, host: string): boolean {
  if (!URL.canParse(url)) return false;
  const { protocol, host: given } = new URL(url);
  const own = `${protocol}//${host}`;
  return /^https?:$/.test(protocol) && URL.canParse(own) && new URL(own).host === given;
}
