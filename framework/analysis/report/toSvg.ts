import type { Graph, GraphEdge, GraphNode } from "./Graph";

const nodeStyles: Record<GraphNode["kind"], string> = {
  command: 'shape=box style="filled,rounded" fillcolor="#dbeafe" color="#1d4ed8"',
  view: 'shape=note style=filled fillcolor="#dcfce7" color="#15803d"',
  shared: 'shape=note style="filled,dashed" fillcolor="#f1f5f9" color="#64748b"',
  response: 'shape=box style=filled fillcolor="#fef9c3" color="#a16207"',
};
const edgeStyles: Record<GraphEdge["kind"], string> = {
  status: 'color="#15803d" fontcolor="#166534" weight=8',
  redirect: 'color="#1d4ed8" fontcolor="#1e40af" penwidth=1.6 weight=2',
  executes: 'color="#7e22ce" fontcolor="#6b21a8" arrowhead=odot arrowtail=odot',
  link: 'color="#94a3b8" fontcolor="#475569" style=dashed',
  form: 'color="#c2410c" fontcolor="#9a3412" style=dashed weight=2',
};

const legend = [
  ["#15803d", "─── status to a view"],
  ["#1d4ed8", "━━━ status to a redirect"],
  ["#c2410c", "- - - form"],
  ["#64748b", "- - - link"],
]
  .map(([colour, text]) => `<font color="${colour}">${text}</font>`)
  .join("&#160;".repeat(8));

/** Lays the graph out with Graphviz. */
export async function toSvg({ nodes, edges }: Graph): Promise<string> {
  const { instance } = require("@viz-js/viz") as typeof import("@viz-js/viz");
  const order = orderOfVisit({ nodes, edges });
  const statements = [
    'graph [rankdir=LR bgcolor=white pad=0.2 nodesep=0.3 ranksep=0.2 fontname="Helvetica"]',
    `graph [fontsize=13 label=<${legend}>]`,
    'node [fontname="Helvetica" fontsize=15 margin="0.15,0.07"]',
    'edge [fontname="Helvetica" fontsize=12 arrowsize=0.8]',
    ...nodes.map(({ id, kind, lines: [name = "", ...rest] }) => {
      const details = rest.map((line) => `<br/><font point-size="12">${escape(line)}</font>`);
      return `${id} [label=<${escape(name)}${details.join("")}> ${nodeStyles[kind]}]`;
    }),
    ...edges.map(({ from, to, kind, labels }) => {
      const label = labels.length > 0 ? `label=<${labels.map(escape).join("<br/>")}> ` : "";
      // An arrow back is laid out as one forward, so that the picture reads from the start page on.
      const back = order.get(to)! < order.get(from)!;
      const ends = back ? `${to.id} -> ${from.id} [dir=back` : `${from.id} -> ${to.id} [`;
      return `${ends} ${label}${edgeStyles[kind]}]`;
    }),
  ];
  return (await instance()).renderString(`digraph flow {\n${statements.join("\n")}\n}`, {
    format: "svg",
  });
}

/** The order in which a visitor first comes to each node. */
function orderOfVisit({ nodes, edges }: Graph): Map<GraphNode, number> {
  const next = new Map(nodes.map((node): [GraphNode, GraphNode[]] => [node, []]));
  for (const { from, to } of edges) next.get(from)!.push(to);
  const shared = nodes.filter(({ kind }) => kind === "shared");
  const order = new Map<GraphNode, number>();
  for (const root of [...shared, ...nodes]) {
    const queue = [root];
    for (const node of queue) {
      if (order.has(node)) continue;
      order.set(node, order.size);
      queue.push(...next.get(node)!);
    }
  }
  return order;
}

function escape(text: string): string {
  return text.replace(/["&<>[\]\\]/g, (one) => `&#${one.charCodeAt(0)};`);
}
