import type { CommandEntry } from "../../../command/CommandTable";
import type { Wiring } from "../../../controller/wire";
import { suggest } from "../../../errors";
import { commandKey } from "../../../routing/CommandName";
import { pathParameters, type Match } from "../../../routing/Router";
import { firstToTake, isScript } from "../../../rules/methods";
import { failedToLoad } from "../commands/failedToLoad";
import type { Field, Link } from "../html/Link";
import { fault, type Destination, type LinkFault } from "./Destination";
import type { Filled } from "./PathMatcher";
import { hole, lackingParameters, parametersOf, sampleFor, withEllipsis } from "./samples";

/** A request as a link or form makes it. */
export interface Visit extends Pick<Link, "kind" | "method" | "form" | "submitter"> {
  readonly url: URL;
  /** The address before it was resolved against the page's own. */
  readonly written: string;
}

/** Chooses the command for a path that a route matches, as the controller does. */
export function enterRoute(
  { match, segments }: Filled,
  visit: Visit,
  wiring: Wiring,
): Destination[] {
  const { form, method, submitter, url } = visit;
  const fields = [
    ...(form?.fields ?? []).filter(({ isButton }) => !isButton || !submitter),
    ...(submitter ? [submitter] : []),
  ];
  const dropsQuery = form !== undefined && method === "GET";
  const query = dropsQuery ? new URLSearchParams() : url.searchParams;
  const mayHaveMore = [...query.keys()].some((name) => name.includes(hole)) || form?.open === true;
  const cmdFields = fields.filter(({ name }) => name === "cmd");
  const cmd = url.searchParams.getAll("cmd").at(-1) ?? "";

  const isRouteCommand = match.commands.some((name) => commandKey(name) === commandKey(cmd));
  if (dropsQuery && cmd && cmdFields.length === 0 && !mayHaveMore && !isRouteCommand) {
    const name = withEllipsis(cmd);
    const message =
      `A GET form replaces the query of its action, so cmd=${name} is lost. ` +
      `Add <input type="hidden" name="cmd" value="${name}">, or give the command a route.`;
    return [fault("lost-cmd", message)];
  }

  const names = cmdFields.length > 0 ? cmdFields.map(({ value }) => value ?? hole) : [cmd];
  const isQueryComputed = match.frontDoor && url.search.startsWith(`?${hole}`);
  return [...new Set(names)].flatMap((name): Destination[] => {
    if (name.includes(hole) || (!name && mayHaveMore && isQueryComputed)) {
      return [fault("unchecked", "This command's name is computed, so it is unchecked.")];
    }
    const entry = name
      ? namedCommand(name, match, visit, wiring)
      : routeCommand(match, visit, wiring);
    if (!entry) return [];
    if ("message" in entry) return [entry];
    const sent = { inPath: pathParameters(match, segments), fields, query, mayHaveMore };
    const wrong = checkParameters(entry.name, sent, visit, wiring);
    return [{ kind: "command", command: entry.name, query }, ...(wrong ? [wrong] : [])];
  });
}

function routeCommand(
  match: Match,
  { method = "GET" }: Visit,
  { commands }: Wiring,
): CommandEntry | LinkFault | undefined {
  const entries = match.commands.flatMap((name) => commands.get(name) ?? []);
  // A route that names an unknown command is reported once, at the route.
  if (entries.length < match.commands.length) return undefined;
  const message = "Nothing answers at /. Call setDefaultCommand(), or add a route for it.";
  return firstToTake(entries, method) ?? entries[0] ?? fault("broken-link", message);
}

function namedCommand(
  name: string,
  match: Match,
  visit: Visit,
  wiring: Wiring,
): CommandEntry | LinkFault | undefined {
  const { commands } = wiring;
  const named = commands.get(name);
  if (!named && failedToLoad(name, wiring)) return undefined;
  if (!named) {
    const misspelling = commands.findMisspelling(name);
    return fault("broken-link", `Unknown command "${name}".${suggest(misspelling)}`, misspelling);
  }
  if (isScript(named.methods))
    return fault("broken-link", `${named.name} is a script, which no request reaches.`);
  if (match.frontDoor) {
    const message = `${named.name} is internal, so cmd cannot name it. Give it a route, and use url("${named.name}").`;
    return named.internal ? fault("broken-link", message) : named;
  }
  if (match.commands.includes(named.name)) return routeCommand(match, visit, wiring);
  const where = visit.written.startsWith("/")
    ? `${visit.url.pathname} is another command's`
    : "this is on a page with a path of its own";
  return fault(
    "broken-link",
    `cmd=${name} only counts at the front door, and ${where}. Use url("${named.name}").`,
  );
}

interface Sent {
  readonly inPath: ReadonlyMap<string, string> | undefined;
  readonly fields: readonly Field[];
  readonly query: URLSearchParams;
  readonly mayHaveMore: boolean;
}

function checkParameters(
  command: string,
  sent: Sent,
  { kind }: Visit,
  { router }: Wiring,
): LinkFault | undefined {
  const routes = router.routesOf(command);
  const valueOf = (name: string): string | undefined => {
    const isField = sent.fields.some((field) => field.name === name);
    const value = sent.inPath?.get(name) ?? (isField ? hole : sent.query.getAll(name).at(-1));
    const isOpen = value === undefined ? sent.mayHaveMore : value.includes(hole);
    return isOpen ? sampleFor(name, routes) : value;
  };
  if (router.admits(command, valueOf)) return undefined;
  const lacking = lackingParameters(routes, (name) => Boolean(valueOf(name)));
  if (!lacking) {
    const list = [...new Set(parametersOf(routes).map(({ type, name }) => `${type} ${name}`))];
    return fault(
      "broken-link",
      `A parameter has the wrong type for ${command}, which takes ${list.join(", ")}.`,
    );
  }
  const { names, route } = lacking;
  const message =
    `This ${kind === "form" ? "form" : "link"} lacks "${names.join('" and "')}", which [${route.pattern}] requires. ` +
    `Make its address with url("${command}", { ${names.join(", ")} }).`;
  return fault("missing-parameter", message);
}
