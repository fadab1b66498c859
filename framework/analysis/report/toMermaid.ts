import type { Graph, GraphEdge, GraphNode } from "./Graph";

const brackets: Record<GraphNode["kind"], [string, string]> = {
  command: ["[", "]"],
  view: ["([", "])"],
  shared: ["[[", "]]"],
  response: [">", "]"],
};
const arrows: Record<GraphEdge["kind"], string> = {
  status: "-->",
  redirect: "==>",
  executes: "--o",
  link: "-.->",
  form: "-.->",
};

export function toMermaid({ nodes, edges }: Graph): string {
  const lines = nodes.map(({ id, kind, lines }) => {
    const [open, close] = brackets[kind];
    return `${id}${open}${quote(lines)}${close}`;
  });
  for (const { from, to, kind, labels } of edges) {
    lines.push(
      `${from.id} ${arrows[kind]}${labels.length > 0 ? `|${quote(labels)}|` : ""} ${to.id}`,
    );
  }
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join("")}`;
}

function quote(lines: readonly string[]): string {
  const escape = (line: string): string =>
    line.replace(/["#&<>|`]/g, (one) => `#${one.charCodeAt(0)};`);
  return `"${lines.map(escape).join("<br>")}"`;
}
