import { hasHost } from "../http/isCrossSite";
import type { RequestState } from "../request/RequestState";
import { encodeUrl, parseAddress } from "../routing/Address";

/** Stands in for this site while a URL is resolved as a browser would resolve it. */
const site = "http://site.invalid";

/**
 * Where a browser would go for `url`, as a path inside the app, with this request's language prefix.
 * Another site becomes the app's root, and so does a command that would refuse the GET.
 */
export function localUrl(url: string, state: RequestState): string {
  const { basePath, home } = state;
  const here = site + state.url;
  if (url.trim() === "" || !URL.canParse(url, here)) return home;

  const { origin, protocol, host, pathname, search, hash } = new URL(url, here);
  // The setting `origin` names this site too, whatever `Host` a proxy has sent.
  if (`${protocol}//${host}` !== state.app.origin && namesOtherHost(url, state)) return home;
  // `/.//host` resolves to a path that, sent on its own, names a host.
  if (pathname.startsWith("//")) return home;
  const inside = origin !== site || pathname === basePath || pathname.startsWith(`${basePath}/`);
  const path = forVisitor((inside ? "" : basePath) + pathname, search, state);
  return path === undefined ? home : encodeUrl(path + search + hash);
}

/** Whether `url` leads to another host than this request's. */
export function namesOtherHost(url: string, state: RequestState): boolean {
  if (!URL.canParse(url, site)) return true;
  const { origin, href } = new URL(url, site);
  const namesHost = URL.canParse(url) || origin !== site;
  return namesHost && !hasHost(href, state.app.proxies.hostOf(state.http));
}

/**
 * Adds the visitor's language prefix to the path of a command, and leaves any other path alone. It
 * returns nothing if the command would refuse the request that follows the redirect.
 */
function forVisitor(path: string, search: string, state: RequestState): string | undefined {
  const { app, basePath, prefix, http, response } = state;
  const address = parseAddress(path, basePath, app.languages);
  if (address.fault || (address.segments.length > 0 && app.files.has(address.fileSegments)))
    return path;
  const methods = app.methodsAt(address.segments, new URLSearchParams(search).getAll("cmd").at(-1));
  if (!methods) return path;
  // After these two codes, a browser repeats the method.
  const method = response.status === 307 || response.status === 308 ? http.method : "GET";
  if (!methods.includes(method)) return undefined;
  if (!prefix || address.prefix || !`${path}/`.startsWith(`${basePath}/`)) return path;
  return `${basePath}/${prefix}${path.slice(basePath.length) || "/"}`;
}
