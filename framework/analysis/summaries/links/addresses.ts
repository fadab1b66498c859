import type { Wiring } from "../../../controller/wire";
import type { Site } from "../../../errors";
import { effectsOf } from "../../domain/effects";
import type { Call, Effect } from "../../domain/model";
import { flatten, textOf } from "../../domain/texts";
import { stringOf, trailOf } from "../../domain/values";
import { isOwnAddress } from "../../libraries/qframe/url";
import { ts } from "../../program/compiler";
import { siteOf } from "../../program/sites";
import { answerOf } from "../commands/answerOf";
import type { CommandSummary } from "../commands/CommandSummary";
import type { Link } from "../html/Link";
import type { Page } from "../pages/Page";
import type { Setup } from "../Setup";
import { buildUrl } from "./buildUrl";
import { isArrival, type Destination } from "./Destination";
import { faultsOfAsset } from "./faultsOfAsset";
import type { LinkFollower } from "./LinkFollower";
import { hole } from "./samples";

/** A link, a form's action, a call of `url()` or a `redirectTo`, with where it leads. */
export interface Address {
  readonly site: Site;
  readonly destinations: readonly Destination[];
  /** Set if it stands in a page's HTML. */
  readonly link?: Link;
  readonly page?: Page;
}

interface Context {
  readonly wiring: Wiring;
  readonly follower: LinkFollower;
}

export function addressesOfPage(page: Page, context: Context): Address[] {
  // The text of a mail is not seen at its command's address.
  const from = page.role === "text" ? undefined : page.command?.name;
  const links = page.links
    .filter(({ isOverridden }) => !isOverridden)
    .map((link) => ({ site: link.site, destinations: context.follower.follow(link, from), link }));
  const assets = effectsOf("asset", page.effects).map(({ call }) => ({
    site: siteOf(call.node),
    destinations: faultsOfAsset(call, context.follower.files),
  }));
  return [...links, ...assets, ...urlsAmong(page.effects, context)].map((address) => ({
    ...address,
    page,
  }));
}

export function addressesOfCommand(
  { effects, outcomes }: CommandSummary,
  context: Context,
): Address[] {
  const redirects = outcomes
    .flatMap(({ answer, computed }) => (answer?.kind === "redirectTo" ? computed : []))
    .flatMap((value) => {
      const node = trailOf(value).at(-1);
      if (!node || isOwnAddress(value)) return [];
      return {
        site: siteOf(node),
        destinations: followRedirect(flatten(textOf(value, node), hole), context),
      };
    });
  return [...urlsAmong(effects, context), ...redirects];
}

/** The targets of `redirectTo` that are plain text. */
export function addressesOfConditions(setup: Setup, context: Context): Address[] {
  const { all = [], stack = [] } = context.wiring.conditions ?? {};
  return [...all, ...stack].flatMap((condition) => {
    const answer = answerOf(condition.target);
    if (answer?.kind !== "redirectTo" || answer.url === undefined) return [];
    return { site: setup.siteOf(condition), destinations: followRedirect(answer.url, context) };
  });
}

function followRedirect(url: string, { wiring, follower }: Context): Destination[] {
  const { basePath } = wiring.settings;
  if (!url.startsWith("/") || url.startsWith("//")) return [];
  const isInside = url === basePath || url.startsWith(`${basePath}/`);
  return follower.followPath(isInside ? url : basePath + url);
}

function urlsAmong(effects: readonly Effect[], context: Context): Address[] {
  return effectsOf("url", effects).map(({ call }) => ({
    site: siteOf(call.node),
    destinations: faultsOfUrl(call, context),
  }));
}

function faultsOfUrl(call: Call, { wiring, follower }: Context): Destination[] {
  const [target] = call.args;
  const { parent } = call.node;
  const isPath = stringOf(target)?.startsWith("/") || target?.content.kind === "text";
  return buildUrl(call, wiring).flatMap((url) => {
    if (typeof url !== "string") return [url];
    // More may follow it, as in `url("/img/") + name`, or a form may send the rest.
    const goesOn = ts.isBinaryExpression(parent) || ts.isTemplateSpan(parent) || /.\/$/.test(url);
    const found = isPath && !goesOn ? follower.followPath(url) : [];
    return found.filter((one) => !isArrival(one) && one.kind !== "missing-parameter");
  });
}
