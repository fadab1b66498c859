import { dirname, resolve, sep } from "node:path";
import { Node, SyntaxKind, ts } from "ts-morph";
import type {
  Block,
  CallExpression,
  ClassDeclaration,
  ClassExpression,
  SourceFile,
} from "ts-morph";
import type { AsExpression, ParenthesizedExpression, SatisfiesExpression } from "ts-morph";
import type { Wiring } from "../../controller/wire";
import { refusal } from "./refusal";

export type ClassNode = ClassDeclaration | ClassExpression;

/** The calls of a function or method of this name. */
export function callsOf(scope: Node, name: string): CallExpression[] {
  return scope.getDescendantsOfKind(SyntaxKind.CallExpression).filter((call) => {
    const callee = call.getExpression();
    return (Node.isPropertyAccessExpression(callee) ? callee.getName() : callee.getText()) === name;
  });
}

export function classesIn(source: SourceFile): ClassNode[] {
  return [
    ...source.getDescendantsOfKind(SyntaxKind.ClassDeclaration),
    ...source.getDescendantsOfKind(SyntaxKind.ClassExpression),
  ];
}

/** The class that has the app's `init()`, if that is in this file. */
export function appClassIn(source: SourceFile): ClassNode | undefined {
  return classesIn(source).findLast((each) => each.getMethod("init"));
}

export function bodyOf(owner: ClassNode | undefined, method: string): Block | undefined {
  return owner?.getMethod(method)?.getBody()?.asKind(SyntaxKind.Block);
}

/** The last `addCondition` that is a statement of `init()` itself. */
export function lastConditionIn(init: Block): CallExpression | undefined {
  return callsOf(init, "addCondition").findLast(
    (call) =>
      Node.isExpressionStatement(call.getParent()) && call.getParent()!.getParent() === init,
  );
}

/** What `init()` calls its dispatcher, such as `this.dispatcher`. */
export function dispatcherOf(owner: ClassNode, init: Block): string | undefined {
  const model = lastConditionIn(init)?.getExpressionIfKind(SyntaxKind.PropertyAccessExpression);
  if (model) return model.getExpression().getText();
  const returned = bodyOf(owner, "getDispatcher")
    ?.getFirstDescendantByKind(SyntaxKind.ReturnStatement)
    ?.getExpression()
    ?.getText();
  return returned !== undefined && /^[\w.#$]+$/.test(returned) ? returned : undefined;
}

/** The first package that the app names, else the topmost folder that holds a command. */
export function packageOf(source: SourceFile, { root, commands }: Wiring): string {
  const named = callsOf(source, "addPackage")[0]?.getArguments()[0]?.compilerNode;
  if (named && ts.isStringLiteralLike(named)) return resolve(root, named.text);
  const [folder] = [...commands.entries.values()]
    .flatMap(({ file }) => (file === undefined ? [] : dirname(file)))
    .sort((a, b) => a.split(sep).length - b.split(sep).length);
  if (folder !== undefined) return folder;
  throw refusal('The app has no folder of commands. Call addPackage("my_commands") in init().');
}

/** What a name stands for, also across imports. */
export function declarationOf(name: Node): Node | undefined {
  const parent = name.getParent();
  const symbol = Node.isShorthandPropertyAssignment(parent)
    ? parent.getValueSymbol()
    : name.getSymbol();
  return (symbol?.getAliasedSymbol() ?? symbol)?.getDeclarations()[0];
}

/** The expression that a name was given, without `as`, `satisfies` or parentheses. */
export function valueOf(node: Node | undefined): Node | undefined {
  if (Node.isPropertyAssignment(node) || Node.isVariableDeclaration(node)) {
    return valueOf(node.getInitializer());
  }
  if (Node.isShorthandPropertyAssignment(node)) return valueOf(node.getNameNode());
  if (Node.isIdentifier(node)) return valueOf(declarationOf(node));
  return isWrapper(node) || Node.isExportAssignment(node) ? valueOf(node.getExpression()) : node;
}

export function isWrapper(
  node: Node | undefined,
): node is AsExpression | SatisfiesExpression | ParenthesizedExpression {
  return (
    Node.isAsExpression(node) ||
    Node.isSatisfiesExpression(node) ||
    Node.isParenthesizedExpression(node)
  );
}
