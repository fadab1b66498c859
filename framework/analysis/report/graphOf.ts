import { isScript } from "../../rules/methods";
import { statusName, type Status } from "../../rules/Status";
import { effectsOf } from "../domain/effects";
import type { AppSummary } from "../summaries/AppSummary";
import { answerOf, type Answer } from "../summaries/commands/answerOf";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import { isArrival } from "../summaries/links/Destination";
import { GraphBuilder, type Graph, type GraphNode } from "./Graph";

/** What this many views or commands share is drawn once. */
const sharedFrom = 3;

/** Commands, the targets of their statuses, and the links and forms that lead back to commands. */
export function graphOf(app: AppSummary): Graph {
  const drawing = new Drawing(app);
  drawing.drawCommands();
  drawing.drawLinks();
  return drawing.graph.finish();
}

class Drawing {
  readonly graph = new GraphBuilder();

  constructor(private readonly app: AppSummary) {}

  drawCommands(): void {
    const { graph, app } = this;
    const isHome = ({ name }: CommandSummary): number => Number(app.wiring.router.isHome(name));
    const commands = [...app.commands.values()].sort((a, b) => isHome(b) - isHome(a));
    const executed = new Set(
      commands.flatMap(({ effects }) =>
        effectsOf("execute", effects).map(({ command }) => command),
      ),
    );
    const takers = new Map<unknown, Set<CommandSummary>>();
    for (const command of commands) {
      for (const { condition } of command.outcomes)
        takers.set(condition, (takers.get(condition) ?? new Set<CommandSummary>()).add(command));
    }

    for (const command of commands) {
      if (!command.isReachable && !executed.has(command.name) && !isScript(command.methods))
        continue;
      const from = this.#command(command.name);
      for (const { condition, answer, status, methods } of command.outcomes) {
        if (!condition || methods.length === 0) continue;
        const isShared =
          "command" in condition &&
          condition.command === "*" &&
          takers.get(condition)!.size >= sharedFrom;
        this.#lead(
          isShared ? graph.node("shared", ["any command"]) : from,
          answer,
          labelOf(status),
        );
      }
      // Where the statuses are not all known, the table is the best that can be said.
      for (const { status, target } of command.isComplete ? [] : command.conditions) {
        this.#lead(from, answerOf(target), labelOf(status));
      }
      for (const effect of effectsOf("execute", command.effects)) {
        graph.edge(from, this.#command(effect.command), "executes", "runs");
      }
    }
    for (const { role, command, view } of app.pages) {
      if (role === "text")
        graph.edge(this.#command(command!.name), this.#view(view.name), "executes", "renders");
    }
  }

  drawLinks(): void {
    const { graph, app } = this;
    const links = app.addresses.flatMap(({ link, page, destinations }) => {
      const answer = page?.outcome?.answer;
      if (!link || link.kind === "asset" || answer?.kind !== "view") return [];
      const { kind, method, site } = link;
      const view = this.#view(page!.role === "fragment" ? answer.fragment! : answer.name);
      return destinations.filter(isArrival).map(({ command }) => {
        const to = this.#command(command);
        return { view, to, kind, method, file: site.file, key: `${site.file} ${to.id} ${kind}` };
      });
    });
    const users = new Map<string, Set<GraphNode>>();
    for (const { key, view } of links)
      users.set(key, (users.get(key) ?? new Set<GraphNode>()).add(view));
    for (const { key, view, to, kind, method, file } of links) {
      const isShared = users.get(key)!.size >= sharedFrom;
      const from = isShared
        ? graph.node("shared", [`${app.views.get(file)?.view.name}.ejs`])
        : view;
      graph.edge(from, to, kind, kind === "form" || method !== "GET" ? method : undefined);
    }
  }

  #command(written: string): GraphNode {
    const { router, commands } = this.app.wiring;
    const { name = written, methods = [] } = commands.get(written) ?? {};
    const patterns = router.routesOf(name).map(({ pattern }) => pattern);
    const addresses = isScript(methods)
      ? ["script"]
      : [...(router.isHome(name) ? ["/"] : []), ...patterns];
    return this.graph.node("command", [name, ...new Set(addresses)]);
  }

  #view(name: string): GraphNode {
    return this.graph.node("view", [`${name.replace(/^\/|\.ejs$/g, "")}.ejs`]);
  }

  #lead(from: GraphNode, answer: Answer | undefined, label: string): void {
    const { graph } = this;
    switch (answer?.kind) {
      case "view":
        graph.edge(from, this.#view(answer.name), "status", label);
        if (answer.fragment)
          graph.edge(from, this.#view(answer.fragment), "status", `${label} (fragment)`);
        break;
      case "redirect":
        graph.edge(from, this.#command(answer.command), "redirect", label);
        break;
      case "redirectTo":
        graph.edge(
          from,
          graph.node("response", [answer.url ?? "a computed URL"], from),
          "redirect",
          label,
        );
        break;
      case "other": {
        const names = answer.variables.map(({ name }) => name).join(", ");
        const title = answer.isComputed
          ? "a Response"
          : `${answer.maker === "json" ? "JSON" : answer.maker}: ${names}`;
        graph.edge(from, graph.node("response", [title], from), "status", label);
      }
    }
  }
}

function labelOf(status: Status | undefined): string {
  if (status === undefined) return "any";
  return typeof status === "string" ? status : statusName(status).replace("CMD_", "");
}
