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

/** Makes each node and edge once, however often it is asked for. */
export class GraphBuilder {
  readonly #nodes = new Map<string, GraphNode>();
  readonly #edges = new Map<string, GraphEdge>();

  /** A node with an `owner` is drawn again for each. */
  node(kind: GraphNode["kind"], lines: string[], owner?: GraphNode): GraphNode {
    const key = `${kind} ${lines[0]} ${owner?.id}`;
    if (!this.#nodes.has(key))
      this.#nodes.set(key, { id: `n${this.#nodes.size + 1}`, kind, lines });
    return this.#nodes.get(key)!;
  }

  edge(from: GraphNode, to: GraphNode, kind: GraphEdge["kind"], label?: string): void {
    const key = `${from.id} ${to.id} ${kind}`;
    if (!this.#edges.has(key)) this.#edges.set(key, { from, to, kind, labels: [] });
    const { labels } = this.#edges.get(key)!;
    if (label && !labels.includes(label)) labels.push(label);
  }

  /** A link adds nothing beside a form that goes the same way, or beside one that most pages have. */
  finish(): Graph {
    const all = [...this.#edges.values()];
    const common = new Set(
      all.filter(({ from, kind }) => kind === "link" && from.kind === "shared").map(({ to }) => to),
    );
    const isRedundant = ({ from, to, kind }: GraphEdge): boolean =>
      kind === "link" &&
      from.kind !== "shared" &&
      (common.has(to) || this.#edges.has(`${from.id} ${to.id} form`));
    return { nodes: [...this.#nodes.values()], edges: all.filter((edge) => !isRedundant(edge)) };
  }
}
