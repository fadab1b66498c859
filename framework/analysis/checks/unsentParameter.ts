import { didYouMean } from "../../errors";
import { effectsOf } from "../domain/effects";
import { current } from "../domain/paths";
import { classNameOf, stringOf } from "../domain/values";
import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { nodesIn } from "../program/syntax";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import { isArrival } from "../summaries/links/Destination";
import { hole, parametersOf } from "../summaries/links/samples";
import type { Rule } from "./Rule";
import { mayHaveInSchema, readsByName } from "./common/fields";
import { parametersSent } from "./common/links";
import { outcomesOf } from "./common/outcomes";
import { isKnownToScripts } from "./common/scriptWords";
import { listOf } from "./common/wording";

/** Stands among the names that are sent, if some are computed. */
const anyName = hole;

/** A command that the app's pages lead to reads a parameter that nothing in the app sends it. */
export const unsentParameter: Rule = {
  code: "unsent-parameter",
  severity: "warning",
  *check(app) {
    for (const [node, byName] of readersOf(app)) {
      for (const [name, readers] of byName) {
        // Code that several commands share is right if any of them gets the parameter.
        if (readers.some((command) => mayGet(command, name, app))) continue;
        const command = readers.find((one) => parametersSent(app).has(one));
        if (!command || isKnownToScripts(name, app) || isInLostAddress(name, app)) continue;
        const unread = [...sentTo(app).get(command)!].filter(
          (one) =>
            one !== "cmd" &&
            !command.inputs.open &&
            !readsByName(command, one) &&
            !mayHaveInSchema(command, one, app),
        );
        // A near miss is reported where it is sent.
        const isSentAmiss = (one: string): boolean =>
          parametersSent(app).get(command)!.names.has(one) && didYouMean(one, [name]) !== "";
        if (unread.some(isSentAmiss)) continue;
        const others = listOf(unread.map((one) => `"${one}"`));
        const fix = others
          ? `It gets ${others}, which it does not read: use one name on both sides.`
          : "Send it from a link or a form, or remove this.";
        yield {
          at: node,
          message: `Nothing in the app sends "${name}" to ${command.name}. ${fix}`,
        };
      }
    }
  },
};

/** The commands for which each place reads each name. `never-sent` has those that are required. */
function readersOf({ commands, wiring }: AppSummary): Map<ts.Node, Map<string, CommandSummary[]>> {
  const readers = new Map<ts.Node, Map<string, CommandSummary[]>>();
  for (const command of commands.values()) {
    const hasUnreadNumber = parametersOf(wiring.router.routesOf(command.name)).some(
      ({ name, type }) => type === "int" && !command.inputs.names.has(name),
    );
    for (const { node, name, required } of effectsOf("parameter", command.effects)) {
      if (name === undefined || name === "cmd" || (required && hasUnreadNumber)) continue;
      if (!readers.has(node)) readers.set(node, new Map());
      const byName = readers.get(node)!;
      if (!byName.has(name)) byName.set(name, []);
      byName.get(name)!.push(command);
    }
  }
  return readers;
}

function mayGet(command: CommandSummary, name: string, app: AppSummary): boolean {
  return [...sentTo(app).get(command)!].some(
    (one) =>
      one === name || one.startsWith(`${name}[`) || one.includes(anyName) || one.includes("…"),
  );
}

/** The names that each command gets from its routes, and from links, forms, redirects and `url()`. */
const sentTo = memoize((app: AppSummary): Map<CommandSummary, Set<string>> => {
  const { wiring, commands, pages } = app;
  const sent = new Map<CommandSummary, Set<string>>();
  for (const command of commands.values()) {
    const { names = [], open } = parametersSent(app).get(command) ?? {};
    const routed = parametersOf(wiring.router.routesOf(command.name)).map(({ name }) => name);
    sent.set(command, new Set([...names, ...routed, ...(open ? [anyName] : [])]));
  }
  const add = (target: string | undefined, names: Iterable<string>): void => {
    const command = commands.get(wiring.commands.get(target ?? "")?.name ?? "");
    for (const name of command ? names : []) sent.get(command!)!.add(name);
  };
  for (const [, { answer }] of outcomesOf(app)) {
    if (answer?.kind === "redirect")
      add(answer.command, answer.isComputed ? [anyName] : answer.given);
  }
  const effects = [...commands.values(), ...pages].flatMap((one) => effectsOf("url", one.effects));
  for (const { call } of effects) {
    const [target, given] = call.args;
    const content = given && current(given, call.path).content;
    if (!content || content.kind === "constant") continue;
    const names = content.kind === "object" && !content.open ? content.members.keys() : [anyName];
    add(stringOf(target) ?? classNameOf(target), names);
  }
  return sent;
});

/** Whether the name is in an address or a form that could not be followed, or in a query that code spells out. */
function isInLostAddress(name: string, { addresses, program }: AppSummary): boolean {
  const isInQuery = (text: string): boolean =>
    text.includes(`?${name}=`) || text.includes(`&${name}=`);
  return (
    addresses.some(
      ({ link, destinations }) =>
        link &&
        !destinations.some(isArrival) &&
        (isInQuery(link.address) || link.form?.fields.some((field) => field.name === name)),
    ) || queriesIn(program).some(isInQuery)
  );
}

const queriesIn = memoize(({ files }: AppProgram): string[] =>
  files
    .flatMap((file) =>
      nodesIn(file, (node) => ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)),
    )
    .flatMap(({ text }) => (/[?&]\w+=/.test(text) ? text : [])),
);
