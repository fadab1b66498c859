import { statusName } from "../../rules/Status";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary, Outcome } from "../summaries/commands/CommandSummary";
import type { Rule } from "./Rule";

/** Each GET of a command redirects, and the redirects lead back to it. */
export const redirectLoop: Rule = {
  code: "redirect-loop",
  severity: "warning",
  *check(app) {
    for (const command of app.commands.values()) {
      const trail = new Set([command]);
      let next = nextOf(command, app);
      for (; next && !trail.has(next); next = nextOf(next, app)) trail.add(next);
      if (next !== command) continue;
      const [{ node, status }] = answersToGet(command) as [Outcome];
      const names = [...trail, command].map(({ name }) => name).join(" to ");
      const message = `Each GET redirects from ${names}, so the browser gives up. Give ${statusName(status!)} a view, or another redirect.`;
      yield { at: node, message };
    }
  },
};

function answersToGet({ outcomes }: CommandSummary): Outcome[] {
  return outcomes.filter(({ methods, isRefusal }) => methods.includes("GET") && !isRefusal);
}

/** The command that each GET of this one is redirected to, if there is just one. */
function nextOf(command: CommandSummary, app: AppSummary): CommandSummary | undefined {
  const names = new Set(
    answersToGet(command).map(({ answer, isKnown }) =>
      isKnown && answer?.kind === "redirect"
        ? app.wiring.commands.get(answer.command)?.name
        : undefined,
    ),
  );
  if (!command.isComplete || names.size !== 1) return undefined;
  return [...app.commands.values()].find(({ name }) => names.has(name));
}
