import type { Remark } from "../Finding";
import { parametersOf } from "../links/samples";
import type { CommandModel, Link, Model } from "../Model";

/**
 * `requireInt` asks for a name that nothing sends, so the page is always a 404. A link from outside
 * the app could send it, so it counts only where the route has a parameter that was meant instead.
 */
export function* checkDemands(model: Model): Iterable<Remark> {
  for (const command of model.commands.values()) {
    const { demanded, names, open } = command.inputs;
    const routed = parametersOf(model.wiring.router.routesOf(command.name));
    const unread = routed.find(({ name, type }) => type === "int" && !names.has(name));
    if (!unread || open) continue;
    for (const [node, wanted] of demanded) {
      for (const name of wanted) {
        if (routed.some((one) => one.name === name) || isSent(name, command, model)) continue;
        yield {
          site: model.siteOf(node),
          code: "never-sent",
          message: `Nothing sends "${name}" to ${command.name}, so this ends in the 404 page. Did you mean "${unread.name}", from its route?`,
        };
      }
    }
  }
}

function isSent(name: string, to: CommandModel, { pages, addresses, redirects }: Model): boolean {
  const links: Pick<Link, "destinations" | "form" | "submitter">[] = [
    ...pages.flatMap((page) => page.links),
    ...addresses,
  ];
  const carries = ({ destinations, form, submitter }: (typeof links)[number]): boolean =>
    (destinations ?? []).some(
      (one) =>
        one.kind === "command" &&
        one.command === to &&
        (one.query.includes(name) ||
          form?.open ||
          [submitter, ...(form?.fields ?? [])].some((field) => field?.name === name)),
    );
  return (
    links.some(carries) ||
    redirects.some(({ command, names }) => command === to.name && (names?.includes(name) ?? true))
  );
}
