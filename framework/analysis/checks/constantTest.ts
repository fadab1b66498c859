import ts from "typescript";
import type { AppProgram } from "../program/AppProgram";
import { memoize } from "../program/memoize";
import { contains, nodesIn, operatorOf, quote } from "../program/syntax";
import type { Problem, Rule } from "./Rule";
import { isCondition } from "./common/uses";

/** A test that always comes out the same, in a way that the compiler allows. */
export const constantTest: Rule = {
  code: "constant-test",
  severity: "warning",
  *check({ program }) {
    for (const file of program.files) yield* problemsIn(program)(file);
  },
  *checkView({ code }) {
    for (const node of nodesIn(code.body, isCondition)) yield* assignmentAt(node);
  },
};

const problemsIn = memoize((program: AppProgram) =>
  memoize((file: ts.SourceFile): Problem[] =>
    nodesIn(file, isCondition).flatMap((node) => [
      ...assignmentAt(node),
      ...listAt(node, program),
      ...queryPartAt(node, program),
    ]),
  ),
);

function assignmentAt(node: ts.Expression): Problem[] {
  if (!ts.isBinaryExpression(node) || operatorOf(node) !== "=") return [];
  const { right } = node;
  const isConstant =
    ts.isLiteralExpression(right) ||
    [ts.SyntaxKind.TrueKeyword, ts.SyntaxKind.FalseKeyword].includes(right.kind);
  return isConstant
    ? [{ at: node, message: 'This assigns, and does not compare. Write "===".' }]
    : [];
}

/** A list that was awaited is tested as if it were one row. */
function listAt(node: ts.Expression, program: AppProgram): Problem[] {
  const declaration = ts.isIdentifier(node) ? program.symbolOf(node)?.valueDeclaration : undefined;
  const isVariable = declaration && ts.isVariableDeclaration(declaration);
  const origin = isVariable ? declaration.initializer : node;
  if (!origin || !ts.isAwaitExpression(origin) || !ts.isCallExpression(origin.expression))
    return [];
  const { checker } = program;
  if (!checker.isArrayType(checker.getTypeAtLocation(isVariable ? declaration : node))) return [];
  // `rows && rows.length` and `rows || []` are only careful.
  let test: ts.Node = node;
  while (
    ts.isBinaryExpression(test.parent) ||
    ts.isPrefixUnaryExpression(test.parent) ||
    ts.isParenthesizedExpression(test.parent)
  )
    test = test.parent;
  const isUsedAgain = (one: ts.Node): boolean =>
    one !== node && ts.isIdentifier(one) && ts.isIdentifier(node) && one.text === node.text;
  const hasOtherUse = ts.isIfStatement(test.parent) ? test : test.parent;
  if (!isCondition(test) || contains(hasOtherUse, isUsedAgain)) return [];
  const message = `${quote(node)} is a list, which counts as true even if it is empty. Test its length, or ask for one row.`;
  return [{ at: node, message }];
}

/** JavaScript's operators do not become SQL. */
function queryPartAt(node: ts.Expression, { checker }: AppProgram): Problem[] {
  const { parent } = node;
  const isCall = ts.isCallExpression(node) && node.arguments.length === 3;
  if (!isCall || checker.getTypeAtLocation(node).symbol?.name !== "ExpressionWrapper") return [];
  const operator = ts.isPrefixUnaryExpression(parent) ? "!" : operatorOf(parent);
  const call = { "&&": "and([…])", "||": "or([…])", "!": "not(…)" }[operator ?? ""];
  if (!call) return [];
  const message = `"${operator}" does not become SQL, so a condition is lost. Use the builder's ${call}.`;
  return [{ at: node, message }];
}
