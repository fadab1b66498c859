import { ts } from "ts-morph";
import type { Destination, Model } from "../Model";
import { siteKey } from "../source/siteKey";
import { trailOf } from "../source/typeOf";
import { flatten, textOf } from "../walk/texts";
import { buildUrl } from "./buildUrl";
import { LinkFollower } from "./LinkFollower";
import { hole } from "./samples";

/** Fills in where each link leads, and gives the same for `url()` calls and `redirectTo` targets. */
export function followLinks(model: Omit<Model, "addresses">): Model["addresses"] {
  const { pages, seen, siteOf, wiring } = model;
  const follower = new LinkFollower(model);
  const met = new Set(
    pages.flatMap(({ loose, links }) => (loose ? [] : links.map(({ site }) => siteKey(site)))),
  );
  for (const { links, command, loose } of pages) {
    for (const link of links.filter(({ unused }) => !unused)) {
      // A view that is walked on its own adds only what no page has shown.
      if (!loose || !met.has(siteKey(link.site)))
        link.destinations = follower.follow(link, command);
    }
  }

  const settled = new Set<ts.Node>();
  const addresses = seen.urls.flatMap((call) => {
    const { node, args } = call;
    const alone = args.some(({ shape }) => shape.key.startsWith("variable "));
    if (alone && settled.has(node)) return [];
    settled.add(node);
    const destinations = buildUrl(call, model).flatMap((url): Destination[] => {
      if (typeof url !== "string") return [url];
      const byPath = /^["'`]?\//.test(args[0]?.shape.key ?? "") || args[0]?.shape.kind === "text";
      // More may follow it, as in `url("/img/") + name`, or a form may send the rest.
      const goesOn =
        ts.isBinaryExpression(node.parent) || ts.isTemplateSpan(node.parent) || /.\/$/.test(url);
      const found = byPath && !goesOn ? follower.followPath(url) : [];
      return found.filter((one) => one.kind === "remark" && one.code !== "missing-parameter");
    });
    return [{ site: siteOf(node), destinations }];
  });

  const { basePath } = wiring.settings;
  const followRedirect = (url: string): Destination[] => {
    const inside = url === basePath || url.startsWith(`${basePath}/`);
    return /^\/(?!\/)/.test(url) ? follower.followPath(inside ? url : basePath + url) : [];
  };
  const { all = [], stack = [] } = wiring.conditions ?? {};
  for (const condition of [...all, ...stack]) {
    const { target } = condition;
    const url = typeof target === "object" && target?.kind === "redirectTo" && target.url;
    if (typeof url !== "string") continue;
    const site = model.init.siteOf(condition) ?? model.appSite;
    addresses.push({ site, destinations: followRedirect(url) });
  }
  for (const value of seen.redirectsTo) {
    const node = trailOf(value).at(-1);
    const url = node && flatten(textOf(value, node), hole);
    if (url) addresses.push({ site: siteOf(node), destinations: followRedirect(url) });
  }
  return addresses;
}
