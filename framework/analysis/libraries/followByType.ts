import { identity } from "../domain/Identity";
import type { Call, Value } from "../domain/model";
import { instanceOf } from "../interpreter/calls";
import { holdsRequest } from "../interpreter/callUnknown";
import { staticValues } from "../interpreter/names";
import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { declaredName, nodesIn } from "../program/syntax";

const classesOf = memoize((app: AppProgram) =>
  app.files.flatMap((file) => nodesIn(file, ts.isClassLike)),
);
const methodNamesOf = memoize(
  (app: AppProgram) =>
    new Set(classesOf(app).flatMap(({ members }) => members.map((one) => declaredName(one)))),
);

/**
 * Walks the method that the type of an unknown object names, for the sake of its queries. Another
 * class may stand in for that type, so the method's result is not used.
 */
export function followByType(_: Value, method: string | undefined, call: Call): undefined {
  const { node, frame, self, args, path } = call;
  const { interpreter } = frame;
  const { app } = interpreter;
  if (self?.content.kind !== "unknown" || frame.shared || app.ownerOf(node) !== "app") return;
  if (!method || !methodNamesOf(app).has(method)) return;
  // The interpreter follows these calls itself.
  if (args.some((arg) => holdsRequest(arg, path))) return;
  const { expression } = (node as ts.CallExpression).expression as ts.PropertyAccessExpression;
  const declared = app.checker.getTypeAtLocation(expression).getNonNullableType().symbol;
  const home = classesOf(app).find((one) => one === declared?.valueDeclaration);
  const [type] = home ? staticValues(home, frame) : [];
  if (!type) return;
  const instance = instanceOf(type, identity.result("typed", self.content.id), true);
  for (const { value } of interpreter.member(instance, method, call)) {
    if (value.content.kind === "function") interpreter.invoke(value, { ...call, self: instance });
  }
}
