import { ts } from "ts-morph";
import { trailOf } from "../../domain/values";
import { isJavaScript, quote } from "../../program/syntax";
import { constantsOf, membersOf, presentTypesOf } from "../../program/types";
import { viewOf } from "../../program/View";
import { declarationInView, isViewVariable, nameReadFromLocals } from "../../program/viewNames";
import { unchecked } from "../Rule";
import type { Complaint, Judge } from "./Complaint";
import { isPickedBy } from "./isPickedBy";

/** The compiler says that a view reads from what can be null or undefined. A test may say otherwise. */
export const judgeAbsence: Judge = (complaint) => {
  const { node, view } = complaint;
  const { checker, summary } = view;
  const reads = summary.reads.get(node.parent) ?? [];
  const allowed = membersOf(checker.getTypeAtLocation(node)).flatMap(
    (type) => constantsOf(type, checker) ?? [],
  );
  const open = [null, undefined].filter(
    (one) => allowed.includes(one) && reads.some(({ mayBe }) => mayBe.includes(one)),
  );
  if (open.length === 0) return undefined;
  const what = open.map(String).join(" or ");

  // A view picks from a list only what it names itself, and never what it is given.
  let root = node;
  while (ts.isPropertyAccessExpression(root)) root = root.expression;
  const includers = reads.flatMap((read) => read.includers);
  const pickers = new Set(isViewVariable(root) ? includers : [...includers, view.code.source]);
  if (!reads.some(({ isUntested }) => isUntested) || !isDeclaredAbsent(node, complaint, pickers)) {
    return unchecked(
      node,
      `Whether ${quote(node, "this")} can be ${what} here could not be worked out.`,
    );
  }
  const fix = ts.isForOfStatement(node.parent) ? 'add "?? []"' : 'follow it with "?."';
  return { at: node, message: `${quote(node)} can be ${what} here. Test it first, or ${fix}.` };
};

/**
 * Whether TypeScript code has said that this can be absent. A look-up in a view does not count, nor
 * does plain JavaScript: neither has a `!` with which to say that it cannot fail.
 */
function isDeclaredAbsent(
  node: ts.Node,
  complaint: Complaint,
  pickers: ReadonlySet<ts.SourceFile>,
): boolean {
  const { view, app } = complaint;
  const isTypedProperty = (owner: ts.Node, name: string): boolean => {
    const { checker, types } = app.typedViews().get(viewOf(owner)!) ?? view;
    const isTyped = presentTypesOf(owner, checker).some((type) => {
      const property = type.getProperty(name);
      return property && !types.originalsOf(property.declarations).some(isJavaScript);
    });
    return (
      isTyped &&
      !app.program.changedNames.has(name) &&
      !isPickedBy(name, [...app.program.files, ...pickers])
    );
  };
  const isTypedVariable = (name: string): boolean =>
    (view.summary.variables.get(name) ?? []).some(({ value }) =>
      trailOf(value).some((step) =>
        viewOf(step)
          ? ts.isPropertyAccessExpression(step) && isTypedProperty(step.expression, step.name.text)
          : !isJavaScript(step),
      ),
    );

  const local = nameReadFromLocals(node);
  if (local !== undefined) return isTypedVariable(local);
  if (ts.isPropertyAccessExpression(node)) return isTypedProperty(node.expression, node.name.text);
  if (!ts.isIdentifier(node)) return false;
  const declaration = declarationInView(node);
  if (!declaration || isViewVariable(node as ts.Node)) return isTypedVariable(node.text);
  if (ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent)) {
    const label = declaration.propertyName ?? declaration.name;
    const { initializer } = declaration.parent.parent;
    if (!ts.isIdentifier(label)) return false;
    const isFromLocals = initializer && isViewVariable(initializer, "locals");
    return isFromLocals
      ? isTypedVariable(label.text)
      : isTypedProperty(declaration.parent, label.text);
  }
  const given = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  return (
    given !== undefined &&
    ts.isPropertyAccessExpression(given) &&
    isDeclaredAbsent(given, complaint, pickers)
  );
}
