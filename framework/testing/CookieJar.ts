interface Cookie {
  readonly pair: string;
  readonly path: string;
  readonly expires: number;
}

/** The cookies of one host, kept and sent as RFC 6265 says. Browsers count localhost as secure. */
export class CookieJar {
  readonly #cookies = new Map<string, Cookie>();

  keep(setCookie: string, url: URL): void {
    const [pair = "", ...rest] = setCookie.split(";").map((part) => part.trim());
    const attribute = (name: string): string | undefined =>
      rest.findLast((part) => part.toLowerCase().startsWith(`${name}=`))?.slice(name.length + 1);
    const given = attribute("path");
    const path = given?.startsWith("/") ? given : url.pathname.replace(/\/[^/]*$/, "") || "/";
    const maxAge = attribute("max-age");
    const expires = maxAge
      ? Date.now() + Number(maxAge) * 1000
      : Date.parse(attribute("expires") ?? "");
    const cookie = { pair, path, expires: Number.isNaN(expires) ? Infinity : expires };
    this.#cookies.set(`${pair.split("=")[0]};${path}`, cookie);
  }

  /** The `cookie` header for a request, or empty text. */
  headerFor({ pathname }: URL): string {
    return [...this.#cookies.values()]
      .filter(({ expires }) => expires > Date.now())
      .filter(({ path }) => `${pathname}/`.startsWith(path.replace(/\/?$/, "/")))
      .sort((a, b) => b.path.length - a.path.length)
      .map(({ pair }) => pair)
      .join("; ");
  }
}
