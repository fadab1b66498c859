import { hasHost } from "../http/isCrossSite";
import type { RequestState } from "../request/RequestState";
import { encodeUrl } from "../routing/Address";

/** Stands in for this site while a URL is resolved as a browser would resolve it. */
const site = "http://site.invalid";

/** Where a browser would go for `url`, as a path inside the app. Another site becomes the app's root. */
export function localUrl(url: string, state: RequestState): string {
  const { basePath, home } = state;
  const here = site + state.url;
  if (url.trim() === "" || !URL.canParse(url, here)) return home;

  const { origin, href, pathname, search, hash } = new URL(url, here);
  const namesHost = URL.canParse(url) || origin !== site;
  if (namesHost && !hasHost(href, state.app.proxies.hostOf(state.http))) return home;
  // `/.//host` resolves to a path that, sent on its own, names a host.
  if (pathname.startsWith("//")) return home;
  const inside = namesHost || pathname === basePath || pathname.startsWith(`${basePath}/`);
  return encodeUrl((inside ? "" : basePath) + pathname + search + hash);
}
