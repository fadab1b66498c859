import { Node, ts, type SourceFile } from "ts-morph";

/**
 * The comments that follow a file's statements and members on their lines. When ts-morph inserts
 * after such a line, it drops the comment or moves it to the new line.
 */
export class TrailingComments {
  readonly #comments: ReadonlyMap<Node, string>;

  /** Takes note of them, before the file is edited. */
  constructor(private readonly source: SourceFile) {
    this.#comments = new Map(entriesOf(source).map((entry) => [entry, commentAfter(entry)]));
  }

  /** The file's text now, with each comment where it was. */
  restore(): string {
    let text = this.source.getFullText();
    for (const entry of entriesOf(this.source).sort((a, b) => b.getEnd() - a.getEnd())) {
      const rest = text.slice(entry.getEnd() + commentAfter(entry).length);
      text = text.slice(0, entry.getEnd()) + (this.#comments.get(entry) ?? "") + rest;
    }
    return text;
  }
}

function entriesOf(source: SourceFile): Node[] {
  return [source, ...source.forEachDescendantAsArray()].flatMap((node): Node[] => {
    if (Node.isSourceFile(node) || Node.isBlock(node)) return node.getStatements();
    if (Node.isClassDeclaration(node) || Node.isClassExpression(node)) return node.getMembers();
    return Node.isTypeElementMembered(node) ? node.getMembers() : [];
  });
}

/** With the space before it. */
function commentAfter(entry: Node): string {
  const text = entry.getSourceFile().getFullText();
  const end = ts.getTrailingCommentRanges(text, entry.getEnd())?.at(-1)?.end;
  return text.slice(entry.getEnd(), end ?? entry.getEnd());
}
