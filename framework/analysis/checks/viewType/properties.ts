import { findMisspelling, suggest } from "../../../errors";
import { ownNameFor } from "../../../rules/ownNameFor";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import {
  contains,
  declaredName,
  isJavaScript,
  methodCalledBy,
  mutators,
} from "../../program/syntax";
import { namePathOf, quote, targetOf } from "../../program/syntax";
import { constantsOf, isPromise, membersOf } from "../../program/types";
import { isViewVariable } from "../../program/viewNames";
import { unchecked, type Problem } from "../Rule";
import {
  declarationsOf,
  isObjectLiteralType,
  mayBeToldApart,
  mayHaveChanged,
} from "../common/inferredTypes";
import { isReadFrom, isTested } from "../common/uses";
import { listOf } from "../common/wording";
import type { Complaint, Judge } from "./Complaint";

/** A read of a property that some or all of its owner's types lack. */
interface Lack extends Complaint {
  readonly read: ts.Node;
  readonly owner: ts.Node;
  readonly name: string;
  readonly whole: ts.Type;
  readonly lacking: readonly ts.Type[];
  /** The properties that the owner's types do have. */
  readonly known: readonly string[];
  readonly unsure: Problem;
}

export const judgeProperty: Judge = (complaint) => {
  const { node, view, app } = complaint;
  const { checker } = view;
  const read = ts.isElementAccessExpression(node) ? node : node.parent;
  const label = ts.isElementAccessExpression(node) ? node.argumentExpression : node;
  if (!ts.isStringLiteralLike(label) && (!ts.isIdentifier(label) || label !== node))
    return undefined;
  const owner = ts.isBindingElement(read) ? read.parent : (read as ts.AccessExpression).expression;
  if (!owner || targetOf(read.parent) === read) return undefined;

  const name = label.text;
  const whole = checker.getTypeAtLocation(owner).getNonNullableType();
  const members = membersOf(whole);
  const lacking = members.filter((member) => {
    const type = checker.getApparentType(member);
    return !type.getProperty(name) && !type.getStringIndexType();
  });
  const known = members.flatMap((type) =>
    checker
      .getApparentType(type)
      .getProperties()
      .map((one) => one.name),
  );
  if (lacking.length === 0 || known.length === 0) return undefined;
  const subject = ts.isBindingElement(read) ? "this" : quote(owner, "this");
  const unsure = unchecked(node, `Whether ${subject} has "${name}" here could not be worked out.`);
  if (app.program.isRetyped(owner, view.types) || whole.symbol?.name === "Object") return unsure;
  const lack = { ...complaint, read, owner, name, whole, lacking, known, unsure };
  return lacking.length < members.length ? judgeLackInSome(lack) : judgeLackInAll(lack);
};

function subjectOf({ read, owner }: Lack): string {
  return ts.isBindingElement(read) ? "This" : quote(owner);
}

function judgeLackInSome(lack: Lack): Problem | undefined {
  const { node, view, app, read, owner, name, lacking, known, unsure } = lack;
  const { checker } = view;
  if (isTested(read)) return undefined;
  if (mayBeToldApart(owner, view, app)) return unsure;
  if (lacking.every((type) => isObjectLiteralType(type, view)) && !isReadFrom(read))
    return undefined;
  // Reading from what `a && b` leaves of `a` does no harm, and from a list it may be filtered out.
  const isOnlyFalsy = lacking.every((type) => constantsOf(type, checker)?.every((one) => !one));
  if (isOnlyFalsy && !(isViewVariable(owner) && isReadFrom(read))) return unsure;
  // Data such as JSON can have any shape.
  if (!known.includes(name)) return unsure;
  const shown = checker.typeToString(checker.getApparentType(lacking[0]!));
  const message = `${subjectOf(lack)} can be of type ${shown}, which has no property "${name}". Test for it first.`;
  return { at: node, message };
}

function judgeLackInAll(lack: Lack): Problem | undefined {
  const { node, view, app, read, owner, name, whole, lacking, known, unsure } = lack;
  // A value may have more than its declared type lists.
  const reads = view.summary.reads.get(read) ?? [];
  const havingIt = new Set(reads.flatMap(({ isFound, page }) => (isFound ? page : [])));
  if (havingIt.size > 0 && reads.every(({ page }) => havingIt.has(page))) return undefined;
  const misspelling = findMisspelling(name, known);
  const near = suggest(misspelling);
  // An object literal's type lists what it started with, and options are left out on purpose.
  const isOption = isTested(read) || ts.isBindingElement(read);
  if (!near && isOption && lacking.every((type) => isObjectLiteralType(type, view))) return unsure;
  if (!near && lacking.some((type) => mayHaveChanged(owner, type, view, app.program)))
    return unsure;
  // Plain JavaScript adds properties without declaring them.
  const isAssigned = (one: ts.Node): boolean => {
    const target = targetOf(one);
    return target !== undefined && namePathOf(target)?.slice(1).at(-1) === name;
  };
  if (contains(view.code.body, isAssigned)) return undefined;
  const isFromJavaScript = lacking.some((type) => declarationsOf(type, view).some(isJavaScript));
  if (isFromJavaScript && isWrittenSomewhere(name, app.program)) return unsure;

  if (!near && isAddedWithoutType(name, app.program)) return unsure;
  const listed = listOf(
    known.filter((one) => /^[a-z]/i.test(one)),
    "and",
    8,
  );
  const fix = isPromise(whole)
    ? " Await it before saving it."
    : near || ` It has ${listed}.${ownVariableAdvice(lack)}`;
  const message = `${subjectOf(lack)} has no property "${name}": its type is ${view.checker.typeToString(whole)}.${fix}`;
  return { at: node, message, misspelling: isPromise(whole) ? undefined : misspelling };
}

/** A view from an Express app may take `message` or `form` for a variable of the app's own. */
function ownVariableAdvice({ owner, name }: Lack): string {
  if (!isViewVariable(owner) || !["message", "form"].includes(owner.text)) return "";
  const own = ownNameFor(owner.text);
  return ` If you mean a variable of yours, save it with request.saveVar("${own}", …). Write ${own}.${name}.`;
}

/** Whether code gives this property to an object of which it knows no type, as a helper in JavaScript does. */
function isAddedWithoutType(name: string, { changedNames, files, checker }: AppProgram): boolean {
  const addsIt = (node: ts.Node): boolean =>
    ts.isPropertyAccessExpression(node) &&
    node.name.text === name &&
    targetOf(node.parent) === node &&
    !checker.getSymbolAtLocation(node.name);
  return changedNames.has(name) && files.some((file) => contains(file, addsIt));
}

/** Whether the app assigns this property, or puts an object that has it in place of another or beside it. */
function isWrittenSomewhere(name: string, { changedNames, files }: AppProgram): boolean {
  const addsIt = (node: ts.Node): boolean => {
    if (!ts.isObjectLiteralExpression(node)) return false;
    const method = methodCalledBy(node.parent);
    const isAdded =
      ts.isBinaryExpression(node.parent) || mutators.has(method) || method === "assign";
    return isAdded && node.properties.some((property) => declaredName(property) === name);
  };
  return changedNames.has(name) || files.some((file) => contains(file, addsIt));
}
