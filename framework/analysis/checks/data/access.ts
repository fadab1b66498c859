import { dirname } from "node:path";
import { CMD_FORBIDDEN } from "../../../rules/Status";
import { effectsOf } from "../../domain/effects";
import { stageOn } from "../../libraries/qframe/requestState";
import type { AppSummary } from "../../summaries/AppSummary";
import type { CommandSummary, GuardSummary } from "../../summaries/commands/CommandSummary";
import { isArrival } from "../../summaries/links/Destination";
import { isOwnStatus } from "../common/outcomes";

/** The guards that can refuse. */
export function guardsOf({ guards }: CommandSummary): string[] {
  return guards.filter(({ isAnyone }) => !isAnyone).map(({ name }) => name);
}

export function isGuarded(command: CommandSummary): boolean {
  return guardsOf(command).length > 0;
}

export function isPublicOnPurpose({ guards }: CommandSummary): boolean {
  return guards.some(({ isAnyone }) => isAnyone);
}

/** Whether a command's own code asks who the visitor is. */
export function asksForVisitor({ effects }: CommandSummary): boolean {
  return effectsOf("visitor", effects).some(({ path }) => stageOn(path) === "body");
}

/** Whether a command, or a wrapper around it, turns visitors away with code of its own. */
export function refusesByHand(command: CommandSummary): boolean {
  return command.outcomes.some(
    ({ status, isRefusal }) =>
      status === CMD_FORBIDDEN ||
      (asksForVisitor(command) && status !== undefined && (isRefusal || isOwnStatus(status))),
  );
}

/** A guard of such a name is taken to ask only that somebody is signed in. */
const signedIn =
  /(signed|logged)_?in|login|^(require_?|is_?|ensure_?|current_?)?(auth(enticated)?|user)$/i;

/** Whether `one` has a guard that `other` lacks, and has or calls each of `other`'s. */
export function asksMoreThan(one: CommandSummary, other: CommandSummary): boolean {
  const called = effectsOf("visitor", one.effects).filter(({ path }) => stageOn(path) === "guards");
  const has = ({ name, id }: GuardSummary): boolean =>
    guardsOf(one).includes(name) ||
    called.some(({ provider }) => provider === id) ||
    signedIn.test(name);
  const isExtra = (name: string): boolean =>
    !guardsOf(other).includes(name) && !signedIn.test(name);
  return other.guards.every(has) && guardsOf(one).some(isExtra);
}

/** The commands whose pages have a link or a form that leads to this one. */
export function linkersOf(command: CommandSummary, { addresses }: AppSummary): CommandSummary[] {
  return addresses
    .filter(({ destinations }) =>
      destinations.some((one) => isArrival(one) && one.command === command.name),
    )
    .flatMap(({ page }) => (page?.command && page.command !== command ? page.command : []));
}

/** Those of `others` whose routes start as a command's does, and those in its folder, if they are several. */
export function neighboursOf(
  command: CommandSummary,
  others: readonly CommandSummary[],
  app: AppSummary,
): CommandSummary[][] {
  const sectionOf = ({ name }: CommandSummary): unknown =>
    app.wiring.router.routesOf(name)[0]?.segments[0];
  const inSection = others.filter(
    (one) => sectionOf(one) !== undefined && sectionOf(one) === sectionOf(command),
  );
  const inFolder = others.filter(({ site }) => dirname(site.file) === dirname(command.site.file));
  return [inSection, inFolder].filter((group) => group.length > 1);
}
