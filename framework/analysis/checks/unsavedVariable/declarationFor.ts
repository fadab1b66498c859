import { ts } from "../../program/compiler";
import { operatorOf, quote } from "../../program/syntax";

/**
 * What to write for a name that a view assigns to without declaring it, as in `for (i = 0; …)`. Plain
 * EJS makes a global of it.
 */
export function declarationFor(name: ts.Node): string | undefined {
  const target = ts.findAncestor(name, ({ parent }) => !isPartOfPattern(parent))!;
  const { parent } = target;
  const text = quote(target, "…");
  if (
    (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) &&
    parent.initializer === target
  ) {
    return `for (const ${text} ${ts.isForOfStatement(parent) ? "of" : "in"} …)`;
  }
  if (!ts.isBinaryExpression(parent) || parent.left !== target || operatorOf(parent) !== "=") {
    return undefined;
  }
  const whole = ts.findAncestor(parent.parent, (node) => !ts.isBinaryExpression(node))!;
  // Unlike `let`, `var` is still there after its block, as the undeclared name was.
  return ts.isForStatement(whole) ? `for (let ${text} = …; …)` : `var ${text} = …`;
}

function isPartOfPattern(node: ts.Node): boolean {
  return (
    ts.isArrayLiteralExpression(node) ||
    ts.isObjectLiteralExpression(node) ||
    ts.isShorthandPropertyAssignment(node)
  );
}
