import type { Frame, Path, Result, Value } from "../domain/model";
import { withLocal, withMember } from "../domain/paths";
import { madeAt, stringOf, unknown } from "../domain/values";
import { ts } from "../program/compiler";
import { nodesIn } from "../program/syntax";
import { evaluateAll } from "./literals";
import { setterOf } from "./members";
import { declarationOf } from "./names";

/** `target = value` */
export function assign(target: ts.Expression, value: Value, path: Path, frame: Frame): Result[] {
  const { interpreter } = frame;
  if (ts.isIdentifier(target)) {
    const declaration = declarationOf(target, frame);
    // In a view, to assign to a name that nothing declares fails as reading it does.
    if (frame.scope) interpreter.evaluate(target, path, frame);
    return [{ value, path: declaration ? withLocal(path, declaration, value) : path }];
  }
  if (ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target)) {
    const isNamed = ts.isPropertyAccessExpression(target);
    const parts = isNamed ? [target.expression] : [target.expression, target.argumentExpression];
    return evaluateAll(parts, path, frame).flatMap(({ values: [owner, key], path }) => {
      const name = isNamed ? target.name.text : stringOf(key);
      const setter = setterOf(owner!, name);
      if (!setter) return [{ value, path: withMember(path, owner!, name, value) }];
      const call = { node: target, args: [value], self: owner, path, frame };
      return interpreter.invoke(setter, call).map((end) => ({ ...end, value }));
    });
  }
  // The target is a pattern, and its variables now hold something else.
  for (const node of nodesIn(target, ts.isIdentifier)) {
    const declaration = declarationOf(node, frame);
    if (declaration) path = withLocal(path, declaration, unknown(madeAt({ node, frame })));
  }
  return [{ value, path }];
}
