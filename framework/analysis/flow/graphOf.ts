import type { OpenTarget } from "../../dispatch/targets";
import { statusName } from "../../rules/Status";
import type { CommandModel, Model } from "../Model";

export interface GraphNode {
  readonly id: string;
  /** What is shared is a layout or partial whose links are on many pages, or the command "*". */
  readonly kind: "command" | "view" | "shared" | "response";
  /** Its name, then details. */
  readonly lines: readonly string[];
}

export interface GraphEdge {
  readonly from: GraphNode;
  readonly to: GraphNode;
  readonly kind: "status" | "redirect" | "executes" | "link" | "form";
  readonly labels: string[];
}

export interface Graph {
  readonly nodes: readonly GraphNode[];
  readonly edges: readonly GraphEdge[];
}

/** A link that this many views have from one layout or partial is drawn once, from there. */
const sharedFrom = 3;

/** Commands, the targets of their statuses, and the links and forms that lead back to commands. */
export function graphOf(model: Model): Graph {
  const { wiring, commands } = model;
  const nodes = new Map<string, GraphNode>();
  const edges = new Map<string, GraphEdge>();
  const node = (kind: GraphNode["kind"], lines: string[], owner = ""): GraphNode => {
    const key = `${kind} ${lines[0]} ${owner}`;
    if (!nodes.has(key)) nodes.set(key, { id: `n${nodes.size + 1}`, kind, lines });
    return nodes.get(key)!;
  };
  const edge = (from: GraphNode, to: GraphNode, kind: GraphEdge["kind"], label?: string): void => {
    const key = `${from.id} ${to.id} ${kind}`;
    if (!edges.has(key)) edges.set(key, { from, to, kind, labels: [] });
    const { labels } = edges.get(key)!;
    if (label && !labels.includes(label)) labels.push(label);
  };
  const commandNode = (name: string): GraphNode => {
    const patterns = wiring.router.routesOf(name).map(({ pattern }) => pattern);
    return node("command", [
      name,
      ...new Set([...(wiring.router.isHome(name) ? ["/"] : []), ...patterns]),
    ]);
  };
  const viewNode = (name: string): GraphNode =>
    node("view", [`${name.replace(/^\/|\.ejs$/g, "")}.ejs`]);
  const lead = (from: GraphNode, target: OpenTarget, label: string): void => {
    if (typeof target === "string") edge(from, viewNode(target), "status", label);
    else if (target.kind === "view") edge(from, viewNode(target.name), "status", label);
    else if (target.kind === "redirect") {
      edge(
        from,
        commandNode(wiring.commands.get(target.command)?.name ?? target.command),
        "redirect",
        label,
      );
    } else if (target.kind === "redirectTo") {
      edge(
        from,
        node("response", [typeof target.url === "string" ? target.url : "a computed URL"], from.id),
        "redirect",
        label,
      );
    } else {
      edge(
        from,
        node(
          "response",
          [target.kind === "json" ? `JSON: ${target.names.join(", ")}` : "a Response"],
          from.id,
        ),
        "status",
        label,
      );
    }
  };

  const home = (command: CommandModel): number => Number(wiring.router.isHome(command.name));
  const inner = new Set([...commands.values()].flatMap(({ executes }) => [...executes]));
  const takers = new Map<unknown, Set<CommandModel>>();
  for (const command of commands.values()) {
    for (const { condition } of command.outcomes)
      takers.set(condition, (takers.get(condition) ?? new Set<CommandModel>()).add(command));
  }
  for (const command of [...commands.values()].sort((a, b) => home(b) - home(a))) {
    if (!command.reachable && !inner.has(command.name)) continue;
    const from = commandNode(command.name);
    for (const { condition, status, idle } of command.outcomes) {
      if (!condition?.target || idle) continue;
      // What many commands share is drawn once, as the table has it.
      const many =
        "command" in condition &&
        condition.command === "*" &&
        takers.get(condition)!.size >= sharedFrom;
      lead(many ? node("shared", ["any command"]) : from, condition.target, labelOf(status));
    }
    // Where the statuses are not all known, the table is the best that can be said.
    for (const { status, target } of command.complete ? [] : command.conditions) {
      if (target) lead(from, target, labelOf(status));
    }
    for (const name of command.executes) edge(from, commandNode(name), "executes", "runs");
  }

  const links = model.pages.flatMap(({ links, outcome }) => {
    const target = outcome?.condition?.target;
    const name =
      typeof target === "string" ? target : target?.kind === "view" ? target.name : undefined;
    return name === undefined
      ? []
      : links.flatMap(({ destinations = [], site, kind, method }) =>
          destinations.flatMap((one) =>
            one.kind === "command" && kind !== "asset"
              ? [
                  {
                    view: viewNode(name),
                    file: site.file,
                    to: commandNode(one.command.name),
                    kind,
                    method,
                  },
                ]
              : [],
          ),
        );
  });
  const users = new Map<string, Set<GraphNode>>();
  const keyOf = ({ file, to, kind }: (typeof links)[number]): string => `${file} ${to.id} ${kind}`;
  for (const link of links)
    users.set(keyOf(link), (users.get(keyOf(link)) ?? new Set<GraphNode>()).add(link.view));
  for (const link of links) {
    const shared = users.get(keyOf(link))!.size >= sharedFrom;
    const from = shared ? node("shared", [`${model.views.get(link.file)?.name}.ejs`]) : link.view;
    edge(
      from,
      link.to,
      link.kind,
      link.kind === "form" || link.method !== "GET" ? link.method : undefined,
    );
  }
  // A link adds nothing beside a form that goes the same way, or one that most pages have.
  const all = [...edges.values()];
  const common = new Set(
    all.filter(({ from, kind }) => kind === "link" && from.kind === "shared").map(({ to }) => to),
  );
  const drawn = all.filter(
    ({ from, to, kind }) =>
      kind !== "link" ||
      from.kind === "shared" ||
      !(common.has(to) || edges.has(`${from.id} ${to.id} form`)),
  );
  return { nodes: [...nodes.values()], edges: drawn };
}

function labelOf(status: string | number | undefined): string {
  if (status === undefined) return "any";
  return typeof status === "string" ? status : statusName(status).replace("CMD_", "");
}
