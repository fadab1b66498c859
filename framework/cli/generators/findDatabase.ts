import { Node, SyntaxKind, type Block, type CallExpression } from "ts-morph";
import { appClassIn, bodyOf, callsOf, declarationOf, isWrapper } from "./appSyntax";
import type { Workspace } from "./Workspace";

/** The app's call of `openDatabase`. Of several, it is the first that has migrations. */
export function findOpening({ appSource, sources }: Workspace): CallExpression | undefined {
  const calls = [appSource, ...sources.all].flatMap((source) => callsOf(source, "openDatabase"));
  return calls.find((call) => call.getArguments().length > 1) ?? calls[0];
}

/** What the app's class calls the open database, and the block in which it can add a service. */
export function findHandle(
  { appSource }: Workspace,
  opening: CallExpression,
): { name: string; block: Block } | undefined {
  const owner = appClassIn(appSource);
  const open = bodyOf(owner, "open");
  const isInClass = opening.getAncestors().some((ancestor) => ancestor === owner);
  const call = isInClass
    ? opening
    : open?.getDescendantsOfKind(SyntaxKind.CallExpression).find((it) => returns(it, opening));
  const holder = call?.getParentIfKind(SyntaxKind.AwaitExpression)?.getParent();
  const block = holder?.getFirstAncestorByKind(SyntaxKind.Block);
  if (!block) return undefined;
  if (Node.isBinaryExpression(holder)) return { name: holder.getLeft().getText(), block };
  const isNamed = Node.isVariableDeclaration(holder) && Node.isIdentifier(holder.getNameNode());
  return isNamed ? { name: holder.getName(), block } : undefined;
}

/** Whether the call is of a function that only hands on what `opening` gives. */
function returns(call: CallExpression, opening: CallExpression): boolean {
  const parent = opening.getParentWhile(Node.isAwaitExpression)?.getParent() ?? opening.getParent();
  const callee = declarationOf(call.getExpression());
  const isReturned = Node.isReturnStatement(parent) || Node.isArrowFunction(parent);
  return isReturned && opening.getAncestors().some((ancestor) => ancestor === callee);
}

/**
 * The environment variable that, if it is set, is the whole of this value. It is followed through
 * names. One that gives only a part, such as a host, does not count.
 */
export function variableOf(expression: Node, seen = new Set<Node>()): string | undefined {
  if (seen.has(expression)) return undefined;
  seen.add(expression);
  if (Node.isBinaryExpression(expression)) {
    const isFallback = ["??", "||"].includes(expression.getOperatorToken().getText());
    return isFallback ? variableOf(expression.getLeft(), seen) : undefined;
  }
  if (Node.isNonNullExpression(expression) || isWrapper(expression)) {
    return variableOf(expression.getExpression(), seen);
  }
  if (Node.isPropertyAccessExpression(expression)) {
    if (isEnv(expression.getExpression())) return expression.getName();
  } else if (!Node.isIdentifier(expression)) return undefined;

  const declaration = declarationOf(expression);
  if (Node.isBindingElement(declaration)) {
    const source = declaration.getFirstAncestorByKind(SyntaxKind.VariableDeclaration);
    const name = declaration.getPropertyNameNode() ?? declaration.getNameNode();
    return isEnv(source?.getInitializer()) ? name.getText() : undefined;
  }
  const value = Node.isInitializerExpressionGetable(declaration) && declaration.getInitializer();
  return value ? variableOf(value, seen) : undefined;
}

/** Such as `process.env`, or an app's `this.env`. */
function isEnv(node: Node | undefined): boolean {
  return (Node.isPropertyAccessExpression(node) ? node.getName() : node?.getText()) === "env";
}
