import { ts } from "ts-morph";
import type { Site } from "../../errors";
import type { Destination, Model } from "../Model";
import { buildUrl } from "./buildUrl";
import { LinkFollower } from "./LinkFollower";

/** Fills in where each link leads, and gives the same for `url()` calls and `redirectTo` targets. */
export function followLinks(model: Omit<Model, "addresses">): Model["addresses"] {
  const { pages, seen, siteOf, wiring } = model;
  const follower = new LinkFollower(model);
  const placeOf = ({ file, line, column }: Site): string => `${file}:${line}:${column}`;
  const met = new Set(
    pages.flatMap(({ loose, links }) => (loose ? [] : links.map(({ site }) => placeOf(site)))),
  );
  for (const { links, command, loose } of pages) {
    for (const link of links) {
      // A view that is walked on its own adds only what no page has shown.
      if (!loose || !met.has(placeOf(link.site)))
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

  for (const { target, site } of [
    ...(wiring.conditions?.all ?? []),
    ...(wiring.conditions?.stack ?? []),
  ]) {
    const url = typeof target === "object" && target?.kind === "redirectTo" && target.url;
    const where = typeof url === "string" && /^\/(?!\/)/.test(url) && site();
    if (!where) continue;
    const { basePath } = wiring.settings;
    const inside = url === basePath || url.startsWith(`${basePath}/`);
    addresses.push({
      site: where,
      destinations: follower.followPath(inside ? url : basePath + url),
    });
  }
  return addresses;
}
