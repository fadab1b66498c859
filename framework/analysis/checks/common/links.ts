import type { AppSummary } from "../../summaries/AppSummary";
import type { CommandSummary } from "../../summaries/commands/CommandSummary";
import type { Address } from "../../summaries/links/addresses";
import { isArrival, type LinkFault } from "../../summaries/links/Destination";
import type { Page } from "../../summaries/pages/Page";
import { memoize } from "../../program/memoize";
import type { Problem } from "../Rule";

/** Whether no request comes to this page's code. What is wrong there breaks nothing yet. */
export function isNeverServed(page: Page | undefined, app: AppSummary): boolean {
  if (page?.role !== "alone") return false;
  // The view is served, and no page that shows it takes this branch.
  if (app.views.get(page.view.file)?.pages.some(({ role }) => role !== "alone")) return true;
  return !app.hasComputedViews && areAllOutcomesKnown(app);
}

const areAllOutcomesKnown = memoize(({ commands }: AppSummary) =>
  [...commands.values()].every(({ isComplete, isAbstract }) => isComplete || isAbstract),
);

/** The faults of one kind that were met when the app's addresses were followed. */
export function* linkFaults(kind: LinkFault["kind"], app: AppSummary): Iterable<Problem> {
  for (const { site, destinations, page } of app.addresses) {
    for (const destination of destinations) {
      if (destination.kind !== kind) continue;
      const { message, misspelling } = destination;
      yield { at: site, message, misspelling, isHarmless: isNeverServed(page, app) };
    }
  }
}

/** An address that leads to a command. */
export interface Arrived extends Address {
  readonly command: CommandSummary;
  readonly query: URLSearchParams;
}

export const arrivalsOf = memoize(({ addresses, commands }: AppSummary): Arrived[] =>
  addresses.flatMap((address) =>
    address.destinations
      .filter(isArrival)
      .map(({ command, query }) => ({ ...address, query, command: commands.get(command)! })),
  ),
);

/** The parameters that links and forms send to each command. */
export const parametersSent = memoize((app: AppSummary) => {
  const sent = new Map<CommandSummary, { names: Set<string>; open: boolean }>();
  for (const { command, query, link } of arrivalsOf(app)) {
    const own = sent.get(command) ?? { names: new Set<string>(), open: false };
    const fields = [...(link?.form?.fields ?? []), ...(link?.submitter ? [link.submitter] : [])];
    for (const name of [...query.keys(), ...fields.map((field) => field.name)]) own.names.add(name);
    own.open ||= link?.form?.open === true;
    sent.set(command, own);
  }
  return sent;
});
