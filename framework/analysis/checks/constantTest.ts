import { findMisspelling, suggest } from "../../errors";
import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { contains, methodCalledBy, nodesIn, operatorOf, quote } from "../program/syntax";
import { constantsOf } from "../program/types";
import type { Problem, Rule } from "./Rule";
import { isCondition } from "./common/uses";

/** A test that always comes out the same, in a way that the compiler allows. */
export const constantTest: Rule = {
  code: "constant-test",
  severity: "warning",
  *check({ program }) {
    for (const file of program.files) yield* problemsIn(program)(file);
  },
  *checkView({ code, checker }) {
    for (const node of nodesIn(code.body, ts.isCallExpression)) yield* strayWordAt(node, checker);
    for (const node of nodesIn(code.body, isCondition)) yield* assignmentAt(node);
  },
};

const problemsIn = memoize((program: AppProgram) =>
  memoize((file: ts.SourceFile): Problem[] => [
    ...nodesIn(file, isCondition).flatMap((node) => [
      ...assignmentAt(node),
      ...listAt(node, program),
      ...queryPartAt(node, program),
    ]),
    ...nodesIn(file, ts.isCallExpression).flatMap((node) => strayWordAt(node, program.checker)),
  ]),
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

/** `["custommer", "staff"].includes(role)` and `roles.includes("custommer")`, where a type lists the words. */
function strayWordAt(call: ts.CallExpression, checker: ts.TypeChecker): Problem[] {
  const [sought] = call.arguments;
  if (methodCalledBy(call) !== "includes" || !sought) return [];
  const list = (call.expression as ts.PropertyAccessExpression).expression;
  const isWritten = ts.isArrayLiteralExpression(list);
  const written = (isWritten ? [...list.elements] : [sought]).filter(ts.isStringLiteralLike);
  if (written.length === 0) return [];
  const whole = checker.getTypeAtLocation(isWritten ? sought : list).getNonNullableType();
  const type = isWritten ? whole : whole.getNumberIndexType();
  const words = (type && constantsOf(type, checker)?.map(String)) ?? [];
  // A test may have narrowed the type, so only a near miss counts.
  return written.flatMap((at) => {
    const others = words.filter((word) => !written.some(({ text }) => text === word));
    const misspelling = words.includes(at.text) ? undefined : findMisspelling(at.text, others);
    const message = `"${at.text}" never matches here, by the types.${suggest(misspelling)}`;
    return misspelling ? { at, message, misspelling } : [];
  });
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
