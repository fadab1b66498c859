import { ts } from "./compiler";
import { memoize } from "./memoize";

const { SyntaxKind } = ts;

/** The nodes at or below `root` that pass a test, in the order of the source. */
export function nodesIn<T extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is T): T[] {
  return allNodesIn(root).filter((node) => test(node));
}

/** Many rules search each file, and a list is much quicker to go through than a tree. */
const allNodesIn = memoize((root: ts.Node): readonly ts.Node[] => {
  const all: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    all.push(node);
    ts.forEachChild(node, visit);
  };
  visit(root);
  return all;
});

/** Whether any node at or below `root` passes a test. */
export function contains(root: ts.Node, test: (node: ts.Node) => unknown): boolean {
  return Boolean(test(root) || ts.forEachChild(root, (child) => contains(child, test)));
}

/** Whether a node is `outer`, or below it. */
export function isInside(node: ts.Node | undefined, outer: ts.Node): boolean {
  return ts.findAncestor(node, (one) => one === outer) !== undefined;
}

/** The innermost node that covers a range. */
export function nodeAt(root: ts.Node, start: number, end: number): ts.Node {
  const child = ts.forEachChild(root, (one) =>
    one.pos <= start && one.end >= end ? one : undefined,
  );
  return child ? nodeAt(child, start, end) : root;
}

/** Whether a node is in plain JavaScript, as the code of every view is. */
export function isJavaScript(node: ts.Node): boolean {
  return (node.flags & ts.NodeFlags.JavaScriptFile) !== 0;
}

export function isAsync(node: ts.Node): boolean {
  return (
    ts.isFunctionLike(node) && (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async) !== 0
  );
}

export function withoutParentheses(node: ts.Expression): ts.Expression {
  return ts.isParenthesizedExpression(node) ? withoutParentheses(node.expression) : node;
}

/** The node that uses an expression, beyond any parentheses around it. */
export function userOf({ parent }: ts.Node): ts.Node {
  return ts.isParenthesizedExpression(parent) ? userOf(parent) : parent;
}

export function isNamed(node: ts.Node | undefined, name: string): node is ts.Identifier {
  return node !== undefined && ts.isIdentifier(node) && node.text === name;
}

/** The name of a declaration or property, unless it is computed or a pattern. */
export function declaredName(node: ts.Node): string | undefined {
  const name = ts.getNameOfDeclaration(node as ts.Declaration);
  return name && "text" in name ? name.text : undefined;
}

/** `push` for `list.push(…)`. */
export function methodCalledBy(node: ts.Node): string | undefined {
  return ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)
    ? node.expression.name.text
    : undefined;
}

/** The operator of a binary expression, such as `"==="`. */
export function operatorOf(node: ts.Node): string | undefined {
  return ts.isBinaryExpression(node) ? ts.tokenToString(node.operatorToken.kind) : undefined;
}

export const logicalOperators: ReadonlySet<unknown> = new Set(["&&", "||", "??"]);
export const equalityOperators: ReadonlySet<unknown> = new Set(["==", "!=", "===", "!=="]);
export const orderOperators: ReadonlySet<unknown> = new Set(["<", ">", "<=", ">="]);

/** What an assignment, `++` or `--` writes to. */
export function targetOf(node: ts.Node): ts.Expression | undefined {
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    const assigns = kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment;
    return assigns ? node.left : undefined;
  }
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return undefined;
  const counts = [SyntaxKind.PlusPlusToken, SyntaxKind.MinusMinusToken].includes(node.operator);
  return counts ? node.operand : undefined;
}

/** The methods of a list that take their callback's result for true or false. */
export const testingMethods: ReadonlySet<unknown> = new Set(
  "filter find findIndex findLast findLastIndex some every".split(" "),
);

/** The methods that change a list, a set or a map in place. */
export const mutators: ReadonlySet<unknown> = new Set(
  "push unshift splice pop shift set add delete clear".split(" "),
);

/** `["task", "tags", "[]"]` for `task.tags[i]`. Any other kind of expression has no such path. */
export function namePathOf(node: ts.Node): string[] | undefined {
  if (ts.isIdentifier(node)) return [node.text];
  if (ts.isParenthesizedExpression(node)) return namePathOf(node.expression);
  if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) return undefined;
  const owner = namePathOf(node.expression);
  return owner && [...owner, ts.isPropertyAccessExpression(node) ? node.name.text : "[]"];
}

/** The start of a chain of properties and calls: `this` for `await this.load().rows`. */
export function startOfChain(node: ts.Node): ts.Node {
  const goesOn =
    ts.isPropertyAccessExpression(node) || ts.isCallExpression(node) || ts.isAwaitExpression(node);
  return goesOn ? startOfChain(node.expression) : node;
}

const fingerprints = new WeakMap<ts.Node, string>();

/** Equal for two expressions with the same tree, whatever their spacing, quotes and comments. */
export function fingerprintOf(node: ts.Node): string {
  let fingerprint = fingerprints.get(node);
  if (fingerprint === undefined) {
    const parts = ts.isMemberName(node) || ts.isLiteralExpression(node) ? [node.text] : [];
    ts.forEachChild(node, (child) => void parts.push(fingerprintOf(child)));
    fingerprints.set(node, (fingerprint = `${node.kind}(${parts.join()})`));
  }
  return fingerprint;
}

/** Code as a message can name it. This is the only use that the checker makes of source text. */
export function quote(node: ts.Node, otherwise = "This"): string {
  const text = node.getText().replace(/\s+/g, " ");
  return text.length > 40 ? otherwise : text;
}
