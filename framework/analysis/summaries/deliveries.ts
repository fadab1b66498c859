import { schemaOf, type Schema } from "../libraries/Schema";
import { memoize } from "../program/memoize";
import { siteKey } from "../program/sites";
import type { AppSummary } from "./AppSummary";
import type { CommandSummary } from "./commands/CommandSummary";
import type { Field, Form, Link } from "./html/Link";
import { isArrival } from "./links/Destination";
import type { Page } from "./pages/Page";

/** A form as one command receives it, with the fields of every way in which its page comes out. */
export interface Delivery {
  readonly page: Page;
  readonly link: Link;
  readonly form: Form;
  readonly command: CommandSummary;
  readonly query: URLSearchParams;
  readonly fields: Field[];
  readonly nameless: Field[];
  /** The schemas that validate it, unless the fields of one could not be worked out. */
  readonly schemas: readonly Schema[] | undefined;
  /** It may send more than `fields`. */
  open: boolean;
  /** Another command gets the same fields too: by the form's main action, or at the same address. */
  readonly isShared: boolean;
  /** The commands to which the form's buttons send it. */
  readonly buttonCommands: CommandSummary[];
}

/** Every form of every page, at each command that takes its method. */
export const deliveriesOf = memoize((app: AppSummary): Delivery[] => {
  const byPage = new Map<Page, Map<string, Delivery>>();
  for (const { link, page, destinations } of app.addresses) {
    if (!page || !link?.form || !link.method) continue;
    const { form, method, site, submitter } = link;
    const deliveries = byPage.get(page) ?? new Map<string, Delivery>();
    byPage.set(page, deliveries);
    const arrivals = destinations.filter(isArrival);
    for (const { command: name, query } of arrivals) {
      const command = app.commands.get(name)!;
      if (!command.methods.includes(method)) continue;
      const key = `${siteKey(site)} ${name} ${method}`;
      const delivery = deliveries.get(key) ?? {
        ...{ page, link, form, command, query, fields: [], nameless: [], buttonCommands: [] },
        schemas: schemasOf(command, method === "GET" ? "query" : "body", app),
        open: page.role === "alone",
        isShared: !isMainAddress(link, page) || arrivals.some((one) => one.command !== name),
      };
      delivery.fields.push(...form.fields, ...(submitter?.name ? [submitter] : []));
      if (!submitter) delivery.nameless.push(...form.nameless);
      delivery.open ||= form.open;
      deliveries.set(key, delivery);
    }
  }
  return [...byPage.values()].flatMap((deliveries) => {
    const all = [...deliveries.values()];
    for (const delivery of all) {
      const others = all.filter(
        (one) =>
          one !== delivery &&
          one.link.submitter &&
          siteKey(one.form.site) === siteKey(delivery.form.site),
      );
      delivery.buttonCommands.push(...others.map(({ command }) => command));
    }
    return all;
  });
});

/** The schemas with which a command reads its body or its query, if the fields of all are known. */
export function schemasOf(
  { inputs }: CommandSummary,
  source: "body" | "query",
  { program }: AppSummary,
): Schema[] | undefined {
  const read = inputs.schemas.filter((one) => one.source === source);
  const schemas = read.flatMap(({ schema }) => schemaOf(schema, program) ?? []);
  return schemas.length === read.length ? schemas : undefined;
}

/** Whether this is the form's own action or, if that is never used, its first button's. */
function isMainAddress(link: Link, { links }: Page): boolean {
  if (!link.submitter) return true;
  const ways = links.filter(({ form, isOverridden }) => form === link.form && !isOverridden);
  return ways[0] === link && ways.every(({ submitter }) => submitter);
}
