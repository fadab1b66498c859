import { ts } from "ts-morph";
import type { AppProgram } from "../../analysis/program/AppProgram";
import {
  declaredName,
  equalityOperators,
  nodesIn,
  operatorOf,
} from "../../analysis/program/syntax";
import { viewOf } from "../../analysis/program/View";
import { isViewVariable } from "../../analysis/program/viewNames";

/** What a name stands for, by the place in which it is given to qframe. */
export type Role = "command" | "view" | "variable" | "field" | "parameter";

/** The roles of the arguments of qframe's functions. */
const argumentRoles = new Map<string | undefined, readonly Role[]>([
  ["addCondition", ["command", "view"]],
  ["addStackCondition", ["command", "view"]],
  ...withRole("command", ["url", "redirect", "setDefaultCommand", "run"]),
  ...withRole("view", ["view", "render", "include", "layout"]),
  ...withRole("variable", ["saveVar", "getVar", "json", "download"]),
  ...withRole("field", ["value", "values", "checked", "error", "addError"]),
  ...withRole("parameter", ["getParam", "getInt", "requireInt", "getParamList"]),
]);

/** Plain JavaScript may call these on an object that has no type. Nothing else has such names. */
const unmistakable = /^(add(Stack)?Condition|setDefaultCommand|saveVar|getVars?|getCommand)$/;

function withRole(role: Role, functions: string[]): [string, Role[]][] {
  return functions.map((name) => [name, [role]]);
}

/** The name of the function of qframe's that a node calls, under whatever name it was imported. */
export function qframeFunctionOf(call: ts.Node, program: AppProgram): string | undefined {
  if (!ts.isCallExpression(call)) return undefined;
  const callee = call.expression;
  const name = ts.isPropertyAccessExpression(callee) ? callee.name : callee;
  if (!ts.isIdentifier(name)) return undefined;
  if (viewOf(call)) {
    const owner = ts.isPropertyAccessExpression(callee) ? callee.expression : undefined;
    if (owner) return isViewVariable(owner, "form") ? name.text : undefined;
    return isViewVariable(name) && /^(url|include|layout)$/.test(name.text) ? name.text : undefined;
  }
  const named = program.symbolOf(name);
  const symbol = named && program.resolveAlias(named);
  const [declaration] = symbol?.declarations ?? [];
  if (!declaration) return unmistakable.test(name.text) ? name.text : undefined;
  return program.ownerOf(declaration) === "qframe" ? symbol!.name : undefined;
}

export function roleOf(node: ts.Node, program: AppProgram): Role | undefined {
  const { parent } = node;
  if (ts.isCallExpression(parent)) {
    const name = qframeFunctionOf(parent, program);
    const index = parent.arguments.indexOf(node as ts.Expression);
    return argumentRoles.get(name)?.[name === "json" ? Math.min(index, 0) : index];
  }
  if (ts.isPropertyAssignment(parent) && parent.initializer === node) {
    const called = qframeFunctionOf(parent.parent.parent, program);
    if (declaredName(parent) === "cmd" && called === "url") return "command";
    return declaredName(parent) === "fragment" && called === "view" ? "view" : undefined;
  }
  if (ts.isArrayLiteralExpression(parent)) {
    // This is a command in `addStackCondition([["First", status], "Second"], …)`.
    const list = ts.isArrayLiteralExpression(parent.parent) ? parent.parent : parent;
    const isName = list === parent || parent.elements[0] === node;
    const isStack = qframeFunctionOf(list.parent, program) === "addStackCondition";
    return (isName && isStack) || isSearchedForCommand(parent, program) ? "command" : undefined;
  }
  const compared = comparedWith(node);
  if (compared) return qframeFunctionOf(compared, program) === "getCommand" ? "command" : undefined;
  const isPassedOn =
    ts.isParenthesizedExpression(parent) ||
    ts.isAssertionExpression(parent) ||
    (ts.isConditionalExpression(parent) && parent.condition !== node) ||
    ["??", "||"].includes(operatorOf(parent) ?? "");
  return isPassedOn ? roleOf(parent, program) : undefined;
}

/** Whether all that is done with a list is `list.includes(request.getCommand())`. */
function isSearchedForCommand(list: ts.ArrayLiteralExpression, program: AppProgram): boolean {
  const isSearched = ({ parent }: ts.Node): boolean =>
    ts.isPropertyAccessExpression(parent) &&
    parent.name.text === "includes" &&
    ts.isCallExpression(parent.parent) &&
    parent.parent.arguments.some((one) => qframeFunctionOf(one, program) === "getCommand");
  const { parent } = list;
  if (!ts.isVariableDeclaration(parent)) return isSearched(list);
  if (ts.getCombinedModifierFlags(parent) & ts.ModifierFlags.Export) return false;
  const uses = nodesIn(list.getSourceFile(), ts.isIdentifier).filter(
    (one) => one !== parent.name && one.text === declaredName(parent),
  );
  return uses.length > 0 && uses.every(isSearched);
}

function comparedWith(node: ts.Node): ts.Node | undefined {
  const { parent } = node;
  if (ts.isCaseClause(parent)) return parent.parent.parent.expression;
  if (!ts.isBinaryExpression(parent) || !equalityOperators.has(operatorOf(parent)))
    return undefined;
  return parent.left === node ? parent.right : parent.left;
}
