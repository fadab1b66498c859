import { trailOf } from "../../domain/values";
import { ts } from "../../program/compiler";
import { fingerprintOf, isJavaScript, quote, startOfChain } from "../../program/syntax";
import { testsAround } from "../../program/testsAround";
import { constantsOf, membersOf, presentTypesOf } from "../../program/types";
import { viewOf } from "../../program/View";
import { declarationInView, isViewVariable, nameReadFromLocals } from "../../program/viewNames";
import type { TypedView } from "../../summaries/views/ViewSummary";
import { unchecked } from "../Rule";
import type { Complaint, Judge } from "./Complaint";
import { mayBeEnsured, type Picking } from "./mayBeEnsured";

/** The compiler says that a view reads from what can be null or undefined. A test may say otherwise. */
export const judgeAbsence: Judge = (complaint) => {
  const { node, view } = complaint;
  const { checker, summary } = view;
  const passed = summary.events("passed").filter((event) => event.node === node);
  const reads = passed.length > 0 ? passed : (summary.reads.get(node.parent) ?? []);
  const allowed = membersOf(checker.getTypeAtLocation(node)).flatMap(
    (type) => constantsOf(type, checker) ?? [],
  );
  const open = [null, undefined].filter(
    (one) => allowed.includes(one) && reads.some(({ mayBe }) => mayBe.includes(one)),
  );
  if (open.length === 0 || isReadBefore(node, view)) return undefined;
  const what = open.map(String).join(" or ");

  // A view picks from a list only what it names itself, and never what it is given.
  let root = node;
  while (ts.isPropertyAccessExpression(root)) root = root.expression;
  const includers = reads.flatMap((read) => read.includers);
  const picking = {
    views: isViewVariable(root) ? includers : [...includers, view.code.source],
    commands: reads.flatMap(({ page }) => page.command ?? []),
  };
  if (!reads.some(({ isUntested }) => isUntested) || !isDeclaredAbsent(node, complaint, picking)) {
    return unchecked(
      node,
      `Whether ${quote(node, "this")} can be ${what} here could not be worked out.`,
    );
  }
  if (passed.length > 0) {
    return {
      at: node,
      message: `${quote(node)} can be ${what} here, and the function reads from it. Test it first.`,
    };
  }
  const fix = ts.isForOfStatement(node.parent) ? 'add "?? []"' : 'follow it with "?."';
  return { at: node, message: `${quote(node)} can be ${what} here. Test it first, or ${fix}.` };
};

/** Whether the view has read from the same variable further up, under no test, and so failed there already. */
function isReadBefore(node: ts.Node, { summary, code }: TypedView): boolean {
  if (!isViewVariable(startOfChain(node))) return false;
  return [...summary.reads.keys()].some(
    (read) =>
      read.end <= node.pos &&
      ts.isPropertyAccessExpression(read) &&
      !ts.isOptionalChain(read) &&
      fingerprintOf(read.expression) === fingerprintOf(node) &&
      ts.findAncestor(read, ts.isBlock) === code.body &&
      testsAround(read).length === 0,
  );
}

/**
 * Whether TypeScript code has said that this can be absent. A look-up in a view does not count, nor
 * does plain JavaScript: neither has a `!` with which to say that it cannot fail.
 */
function isDeclaredAbsent(node: ts.Node, complaint: Complaint, picking: Picking): boolean {
  const { view, app } = complaint;
  const isTypedProperty = (owner: ts.Node, name: string): boolean => {
    const { checker, types } = app.typedViews().get(viewOf(owner)!) ?? view;
    const isTyped = presentTypesOf(owner, checker).some((type) => {
      const property = type.getProperty(name);
      return property && !types.originalsOf(property.declarations).some(isJavaScript);
    });
    return isTyped && !mayBeEnsured(name, picking, app);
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
    isDeclaredAbsent(given, complaint, picking)
  );
}
