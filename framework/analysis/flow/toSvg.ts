import type { Graph, GraphEdge, GraphNode } from "./graphOf";

const nodeStyles: Record<GraphNode["kind"], string> = {
  command: 'shape=box style="filled,rounded" fillcolor="#dbeafe" color="#1d4ed8"',
  view: 'shape=note style=filled fillcolor="#dcfce7" color="#15803d"',
  shared: 'shape=note style="filled,dashed" fillcolor="#f1f5f9" color="#64748b"',
  response: 'shape=box style=filled fillcolor="#fef9c3" color="#a16207"',
};
const edgeStyles: Record<GraphEdge["kind"], string> = {
  status: 'color="#15803d" fontcolor="#166534" weight=8',
  redirect: 'color="#1d4ed8" fontcolor="#1e40af" penwidth=1.6 weight=2',
  executes: 'color="#7e22ce" fontcolor="#6b21a8" arrowhead=odot',
  link: 'color="#94a3b8" fontcolor="#475569" style=dashed',
  form: 'color="#c2410c" fontcolor="#9a3412" style=dashed weight=2',
};

/** Lays the graph out with Graphviz. */
export async function toSvg({ nodes, edges }: Graph): Promise<string> {
  const { instance } = require("@viz-js/viz") as typeof import("@viz-js/viz");
  const statements = [
    'graph [rankdir=LR bgcolor=white pad=0.2 nodesep=0.3 ranksep=0.35 fontname="Helvetica"]',
    'node [fontname="Helvetica" fontsize=13 margin="0.15,0.07"]',
    'edge [fontname="Helvetica" fontsize=11 arrowsize=0.8]',
    ...nodes.map(({ id, kind, lines: [name = "", ...rest] }) => {
      const details = rest.map((line) => `<br/><font point-size="10">${escape(line)}</font>`);
      return `${id} [label=<${escape(name)}${details.join("")}> ${nodeStyles[kind]}]`;
    }),
    ...edges.map(({ from, to, kind, labels }) => {
      const label = labels.length > 0 ? `label=<${labels.map(escape).join("<br/>")}> ` : "";
      return `${from.id} -> ${to.id} [${label}${edgeStyles[kind]}]`;
    }),
  ];
  return (await instance()).renderString(`digraph flow {\n${statements.join("\n")}\n}`, {
    format: "svg",
  });
}

function escape(text: string): string {
  return text.replace(/["&<>[\]\\]/g, (one) => `&#${one.charCodeAt(0)};`);
}
