import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { startOfChain } from "../program/syntax";
import { isVague } from "../program/types";
import type { TypeSource } from "../program/writeType";
import type { Value } from "./model";

/** A type, and the program that it belongs to. */
export interface Typed {
  readonly type: ts.Type;
  readonly source: TypeSource;
}

/**
 * The most telling type among the expressions that a value came through. `sourceOf` gives the
 * program that knows the types of a node in a view.
 */
export function typeOf(
  value: Value,
  app: AppProgram,
  sourceOf: (node: ts.Node) => TypeSource | undefined = () => undefined,
): Typed | undefined {
  if (value.list) {
    const whole = typeOf(value.list, app, sourceOf);
    const type = whole?.type.getNumberIndexType();
    return type && { type, source: whole!.source };
  }
  let best: Typed | undefined;
  let mayBeWide = false;
  let awaited = false;
  for (let step: Value | undefined = value; step; step = step.from) {
    const { node } = step;
    awaited ||= step.awaited === true;
    const source = node && (app.ownerOf(node) === "view" ? sourceOf(node) : app);
    if (!node || !source || app.isRetyped(node, source)) continue;
    // The types of two programs cannot be compared.
    if (best && best.source !== source) break;
    awaited ||= ts.isAwaitExpression(node);
    if ((ts.isExpression(node) || ts.isFunctionDeclaration(node)) && (!best || mayBeWide)) {
      const { checker } = source;
      const declared = checker.getTypeAtLocation(node);
      const type = (awaited && checker.getAwaitedType(declared)) || declared;
      if (isVague(type, checker)) continue;
      if (!best || saysMore(type, best.type, checker)) best = { type, source };
      mayBeWide = false;
    }
    mayBeWide ||= mayWiden(node);
  }
  return best;
}

/** A parameter, a member of a base class or one entry of many may be declared wider than it is. */
function mayWiden(node: ts.Node): boolean {
  const start = startOfChain(node);
  return (
    ts.isParameter(node) ||
    ts.isElementAccessExpression(node) ||
    (ts.isBindingElement(node) && ts.isArrayBindingPattern(node.parent)) ||
    (start !== node && start.kind === ts.SyntaxKind.ThisKeyword)
  );
}

function saysMore(type: ts.Type, than: ts.Type, checker: ts.TypeChecker): boolean {
  const [own, other] = [type, than].map((one) => {
    const whole = one.getNonNullableType();
    return (checker.isArrayType(whole) && whole.getNumberIndexType()) || whole;
  }) as [ts.Type, ts.Type];
  const keepsAll = other.getProperties().every(({ name }) => own.getProperty(name));
  return keepsAll && !other.getStringIndexType() && checker.isTypeAssignableTo(type, than);
}
