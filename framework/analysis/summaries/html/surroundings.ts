import type { Piece } from "../../domain/texts";
import { ts } from "../../program/compiler";
import { memoize } from "../../program/memoize";
import { methodCalledBy, nodesIn } from "../../program/syntax";
import { testsAround } from "../../program/testsAround";
import { viewOf, type View } from "../../program/View";
import { isViewVariable } from "../../program/viewNames";
import { needsEndTag } from "./tagNames";

/** The code that prints a piece, and the includes that lead to it, innermost first. */
function placesOf(piece: Piece): ts.Node[] {
  if (piece.kind === "url") return [piece.call.node];
  return [piece.node, ...((piece.kind === "literal" && piece.includes?.toReversed()) || [])];
}

/** The branches that a page must take in order to print a piece. */
export function branchesAround(piece: Piece): ts.Node[] {
  return placesOf(piece).flatMap((place) => {
    const branches: ts.Node[] = [];
    for (let node = place; node.parent; node = node.parent) {
      const isBranch = testsAround(node).length > testsAround(node.parent).length;
      if (isBranch && !isLoop(node.parent)) branches.push(node);
    }
    return branches;
  });
}

/** Whether a loop prints a piece in each of its turns. */
export function isInEachTurn(piece: Piece): boolean {
  for (const place of placesOf(piece)) {
    for (let node = place; node.parent; node = node.parent) {
      if (isLoop(node.parent)) return true;
      if (testsAround(node).length > testsAround(node.parent).length) return false;
    }
  }
  return false;
}

function isLoop(node: ts.Node): boolean {
  const method = ts.isFunctionLike(node) && methodCalledBy(node.parent);
  return ts.isIterationStatement(node, false) || method === "forEach" || method === "map";
}

/** A branch or a turn that opens more elements of one name than it closes, or the reverse. */
interface Imbalance {
  readonly name: string;
  readonly opens: boolean;
  readonly branch: ts.Node;
  /** The whole `if` with its `else`s, the `switch` or the loop. */
  readonly statement: ts.Node;
}

/**
 * The names of the elements that one test opens and another closes. The two may go together in a
 * way that the checker does not know, so that some of its documents never come about.
 */
export function namesLeftToTests(pieces: readonly Piece[]): Set<string> {
  const all = imbalancesAround(pieces);
  const isDirectlyIn = ({ statement }: Imbalance, { branch }: Imbalance): boolean =>
    ts.isIfStatement(statement) && statement.parent === branch;
  const goTogether = (a: Imbalance, b: Imbalance): boolean =>
    a.name === b.name &&
    a.statement !== b.statement &&
    !isDirectlyIn(a, b) &&
    !isDirectlyIn(b, a) &&
    (a.opens !== b.opens || a.statement.parent === b.statement.parent);
  return new Set(all.filter((a) => all.some((b) => goTogether(a, b))).map(({ name }) => name));
}

/** The branches and loops whose tags only pair up with others outside them. */
export function unbalancedBranchesOf(views: Iterable<View>): Set<ts.Node> {
  const all = [...views].filter(({ code }) => code).flatMap(imbalancesIn);
  return new Set(all.map(({ branch }) => branch));
}

function imbalancesAround(pieces: readonly Piece[]): Imbalance[] {
  const views = new Set(pieces.flatMap((piece) => viewOf(placesOf(piece)[0]!) ?? []));
  return [...views].flatMap(imbalancesIn);
}

const imbalancesIn = memoize(({ code }: View): Imbalance[] => {
  const counts = new Map<ts.Node, Map<string, number>>();
  const count = (text: string, branch: ts.Node): void => {
    const own = counts.get(branch) ?? new Map<string, number>();
    counts.set(branch, own);
    for (const [, slash, name] of text.toLowerCase().matchAll(/<(\/?)([a-z][\w-]*)/g))
      own.set(name!, (own.get(name!) ?? 0) + (slash ? -1 : 1));
  };
  for (const node of nodesIn(code!.body, ts.isStringLiteralLike)) count(node.text, node);
  for (const {
    expression,
    arguments: [index],
    parent,
  } of nodesIn(code!.body, ts.isCallExpression)) {
    if (!isViewVariable(expression, "__literal") || parent.parent === code!.body) continue;
    count(code!.literals[Number((index as ts.NumericLiteral).text)]!.text, parent.parent);
  }
  return [...counts].flatMap(([branch, own]) =>
    [...own]
      .filter(([name, surplus]) => surplus !== 0 && needsEndTag(name))
      .map(([name, surplus]) => ({
        name,
        opens: surplus > 0,
        branch,
        statement: statementOf(branch),
      })),
  );
});

function statementOf(branch: ts.Node): ts.Node {
  return ts.findAncestor(
    branch.parent,
    (node) => ts.isStatement(node) && !ts.isBlock(node) && !ts.isIfStatement(node.parent),
  )!;
}
