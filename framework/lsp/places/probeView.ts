import { ts } from "ts-morph";
import { nodesIn } from "../../analysis/program/syntax";
import { readView } from "../../analysis/program/View";
import type { TypedView } from "../../analysis/summaries/views/ViewSummary";
import type { Cursor } from "../Cursor";
import { isPrinting, partsOf, type Part } from "./markup";

/** A name that stands where the cursor is, so that even `task.` is an expression. */
export const marker = "qframeCursor";

/** Asking for a variable that is not there makes each page say which ones are. */
const askForVariables = `<% locals.${marker}Variables %>`;

export interface Probe {
  readonly typed: TypedView;
  /** The name or the string that holds the marker. */
  readonly node: ts.Identifier | ts.StringLiteralLike;
  /** The variables that any page gives this view. */
  readonly variables: ReadonlySet<string>;
}

/**
 * Looks at a view that is being typed. The checker is shown a version that compiles, with the
 * marker at the cursor, for as long as `use` runs.
 */
export function probeView<T>(cursor: Cursor, use: (probe: Probe) => T): T | undefined {
  const { checker, file, text } = cursor;
  const version = versionsOf(cursor).find((one) => readView(file, "", one + askForVariables).code);
  if (version === undefined) return undefined;
  checker.update(file, version + askForVariables);
  try {
    const typed = checker.typedView(file);
    const node = typed && markerIn(typed.code.body);
    if (!node) return undefined;
    const variables = new Set(typed.summary.events("optional").flatMap(({ known }) => known));
    return use({ typed, node, variables });
  } finally {
    checker.update(file, text);
  }
}

/** The whole view, then the view up to the cursor, then only the cursor's tag. */
function versionsOf({ text, offset }: Cursor): string[] {
  const tag = tagAt(text, offset);
  const [before, after] = [text.slice(0, offset), text.slice(offset)];
  if (!tag)
    return [`${before}<% ${marker} %>${after}`, closed(`${before}<% ${marker}`), `<% ${marker} %>`];
  return [
    before + marker + after,
    closed(before + marker),
    closed(`<%${text.slice(tag.offset, offset)}${marker}`),
  ];
}

/** The tag that is open at an offset. */
export function tagAt(text: string, offset: number): Part | undefined {
  const last = partsOf(text.slice(0, offset)).at(-1);
  return last?.tag && last.offset + last.text.length === offset ? last : undefined;
}

/** Ends a view that breaks off at the marker, with whatever the syntax tree has open there. */
function closed(text: string): string {
  const parts = partsOf(text).filter(({ tag }) => tag && tag !== "<%#");
  const code = parts.map((part) => `;${part.text}`).join("\n");
  const source = ts.createSourceFile("view.js", code, ts.ScriptTarget.ESNext, true);
  const last = parts.at(-1);
  const tagStart = code.length - (last?.text.length ?? 0);
  const closers = { inside: "", outside: "" };
  for (let node: ts.Node | undefined = markerIn(source); node?.parent; node = node.parent) {
    const isOutside = last && isPrinting(last) && node.parent.getStart() < tagStart;
    const quote = ts.isStringLiteralLike(node) ? code[node.getStart()]! : "";
    closers[isOutside ? "outside" : "inside"] += quote + closerAfter(node);
  }
  return `${text}${closers.inside} %><% ${closers.outside} %>`;
}

/** What its parent lacks if the code ends with this node. */
function closerAfter(node: ts.Node): string {
  const { parent } = node;
  const isCall = ts.isCallExpression(parent) || ts.isNewExpression(parent);
  if (isCall) return parent.expression === node ? "" : ")";
  if (ts.isElementAccessExpression(parent)) return parent.expression === node ? "" : "]";
  if (ts.isParenthesizedExpression(parent)) return ")";
  if (ts.isArrayLiteralExpression(parent)) return "]";
  if (ts.isBlock(parent) || ts.isCaseBlock(parent) || ts.isObjectLiteralExpression(parent))
    return "}";
  if (ts.isTemplateSpan(parent)) return "}`";
  if (ts.isConditionalExpression(parent)) return parent.whenTrue === node ? ": 0" : "";
  if (ts.isForStatement(parent) && parent.statement !== node) {
    return `${parent.initializer === node ? ";;" : parent.condition === node ? ";" : ""}) {}`;
  }
  const hasHead =
    ts.isIfStatement(parent) ||
    ts.isSwitchStatement(parent) ||
    ts.isIterationStatement(parent, false);
  return hasHead && "expression" in parent && parent.expression === node ? ") {}" : "";
}

function markerIn(root: ts.Node): Probe["node"] | undefined {
  const isName = (node: ts.Node): node is Probe["node"] =>
    ts.isIdentifier(node) || ts.isStringLiteralLike(node);
  return nodesIn(root, isName).find(
    ({ text }) => text.includes(marker) && text !== `${marker}Variables`,
  );
}
