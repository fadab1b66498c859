import { recordGap } from "../domain/effects";
import { identity } from "../domain/Identity";
import type { Frame, Path, Place, Result, Value } from "../domain/model";
import { current, emptyPath } from "../domain/paths";
import { constant, madeAt, record, seenAt, unknown, unknownResult } from "../domain/values";
import { ts } from "../program/compiler";
import { declaredName } from "../program/syntax";
import { declarationInView, isVarOfView, isViewVariable } from "../program/viewNames";
import { newWalk, withinBudget } from "./budget";

export function closure(
  node: ts.FunctionLikeDeclaration | ts.ClassLikeDeclaration,
  captured: Path["locals"],
  frame: Frame,
): Value {
  const common = { id: madeAt({ node, frame }), frame, captured };
  const content = ts.isClassLike(node)
    ? { kind: "class" as const, node, ...common }
    : { kind: "function" as const, node, ...common };
  return { content, node };
}

export function declarationOf(name: ts.Identifier, frame: Frame): ts.Declaration | undefined {
  if (frame.scope) return declarationInView(name);
  return frame.interpreter.app.symbolOf(name)?.valueDeclaration;
}

export function evaluateName(node: ts.Identifier, path: Path, frame: Frame): Result[] {
  const at = { node, path, frame };
  const give = (value: Value): Result[] => [{ value: seenAt(current(value, path), node), path }];
  if (node.text === "undefined") return [{ value: constant(undefined, node), path }];
  const declaration = declarationOf(node, frame);
  const local = declaration && path.locals.get(declaration);
  if (local) return give(local);
  if (frame.scope) {
    if (!declaration) return unknownResult(at);
    if (
      isVarOfView(declaration) &&
      node.pos < declaration.end &&
      node !== (declaration as ts.VariableDeclaration).name
    ) {
      const message = `The view declares "${node.text}" again, so what it does with the variable is unchecked.`;
      recordGap(
        at,
        message,
        `Give yours another name, as in const own = locals.${node.text} ?? {}.`,
      );
    }
    return give(isViewVariable(node) ? frame.scope(node.text, at) : hoisted(declaration, at));
  }
  const symbol = frame.interpreter.app.symbolOf(node);
  return symbol ? evaluateSymbol(symbol, at) : unknownResult(at);
}

/** The value of a local name that no statement on this path has given one. */
function hoisted(declaration: ts.Node, { path, frame }: Place): Value {
  return ts.isFunctionDeclaration(declaration) || ts.isClassDeclaration(declaration)
    ? closure(declaration, path.locals, frame)
    : unknown(identity.made(declaration));
}

/** The values of a name that may be imported, or declared outside any function. */
export function evaluateSymbol(alias: ts.Symbol, at: Place): Result[] {
  const { node, path, frame } = at;
  const { app, libraries } = frame.interpreter;
  const symbol = app.resolveAlias(alias);
  const overloaded = symbol.declarations?.find((one) => ts.isFunctionDeclaration(one) && one.body);
  const declaration = overloaded ?? symbol.valueDeclaration;
  const give = (value: Value): Result => ({ value: seenAt(current(value, path), node), path });
  if (!declaration) return unknownResult(at);
  if (ts.isSourceFile(declaration) || ts.isModuleDeclaration(declaration)) {
    return [give({ content: { kind: "module", id: identity.made(declaration), symbol } })];
  }
  const owner = app.ownerOf(declaration);
  if (owner === "qframe") return [give(libraries.qframe(symbol.name))];
  if (owner === "other") return [give(unknown(identity.named("library", symbol.name)))];
  const isLocal = ts.findAncestor(declaration.parent, ts.isFunctionLike) !== undefined;
  return isLocal ? [give(hoisted(declaration, at))] : staticValues(declaration, frame).map(give);
}

/** A module as the object of its exports. Any other value stays as it is. */
export function exportsAsObject(value: Value, at: Place): Value {
  const { content } = value;
  if (content.kind !== "module") return value;
  const { app } = at.frame.interpreter;
  const members = app.checker
    .getExportsOfModule(content.symbol)
    .flatMap((symbol): [string, Value][] => {
      const node = app.resolveAlias(symbol).valueDeclaration;
      if (!node) return [];
      const [only, other] = evaluateSymbol(symbol, { ...at, node });
      const anyValue = unknown(identity.property(content.id, symbol.name));
      return [[symbol.name, only && !other ? only.value : anyValue]];
    });
  return record(content.id, members);
}

/** The values that a declaration outside any function can have. They are worked out once. */
export function staticValues(declaration: ts.Node, { interpreter }: Frame): Value[] {
  const { statics, walk } = interpreter;
  const known = statics.get(declaration);
  if (known) return known;
  const frame: Frame = { interpreter, id: identity.made(declaration), running: [], shared: true };
  // A declaration that refers to itself must not be walked for ever.
  statics.set(declaration, [unknown(madeAt({ node: declaration, frame }))]);
  // What loading a module does belongs to no request, so it gets a walk of its own.
  const own = (interpreter.walk = newWalk());
  const values = withinBudget(own, own.stepsLeft, () => readDeclaration(declaration, frame) ?? []);
  interpreter.walk = walk;
  if (values?.length) statics.set(declaration, values);
  if (!values) {
    const message = "This value has too many paths to follow, so only its type is used.";
    recordGap({ node: declaration, path: emptyPath, frame }, message);
  }
  return statics.get(declaration)!;
}

function readDeclaration(node: ts.Node, frame: Frame): Value[] | undefined {
  const { interpreter } = frame;
  const { checker, changedNames } = interpreter.app;
  const valuesOf = (expression: ts.Expression | undefined): Value[] | undefined =>
    expression &&
    interpreter
      .evaluate(expression, emptyPath, frame)
      .map(({ value, path }) => current(value, path));

  if (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isClassLike(node)) {
    return [closure(node, emptyPath.locals, frame)];
  }
  if (ts.isEnumDeclaration(node)) {
    const members = node.members.map((member): [string, Value] => [
      declaredName(member) ?? "",
      constant(checker.getConstantValue(member), member),
    ]);
    return [record(madeAt({ node, frame }), members)];
  }
  if (ts.isVariableDeclaration(node)) {
    const isChanged = changedNames.has(declaredName(node) ?? "");
    if (isChanged && !(ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const)) return undefined;
    const values = valuesOf(node.initializer);
    const isContainer = values?.some(({ content }) => ["list", "object"].includes(content.kind));
    return isChanged && isContainer ? undefined : values;
  }
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
    const label = node.propertyName ?? node.name;
    if (!("text" in label) || node.dotDotDotToken) return undefined;
    return staticValues(node.parent.parent, frame)
      .flatMap((owner) => interpreter.member(owner, label.text, { node, path: emptyPath, frame }))
      .map(({ value }) => value);
  }
  if (ts.isExportAssignment(node)) return valuesOf(node.expression);
  if (ts.isPropertyAssignment(node)) return valuesOf(node.initializer);
  if (ts.isShorthandPropertyAssignment(node)) return valuesOf(node.name);
  // These two are `module.exports = …` and `exports.name = …`.
  if (ts.isBinaryExpression(node)) return valuesOf(node.right);
  if (ts.isPropertyAccessExpression(node) && ts.isBinaryExpression(node.parent)) {
    return valuesOf(node.parent.right);
  }
  return ts.isExpression(node) ? valuesOf(node) : undefined;
}
