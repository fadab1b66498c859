import { flatMap } from "../domain/flatMap";
import type { Frame, Path, Place, Result, Value } from "../domain/model";
import { current, withLocal } from "../domain/paths";
import { isConstant, list, madeAt, record, seenAt, unknown } from "../domain/values";
import { ts } from "../program/compiler";

type Target = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

/** Gives a variable, a parameter or the names of a pattern their value. */
export function bind(target: Target, given: Value, path: Path, frame: Frame): Path[] {
  const fallback = ts.isVariableDeclaration(target) ? undefined : target.initializer;
  const results: Result[] =
    fallback && isConstant(given, undefined)
      ? frame.interpreter.evaluate(fallback, path, frame)
      : [{ value: given, path }];
  return flatMap(results, ({ value, path }) =>
    ts.isIdentifier(target.name)
      ? [withLocal(path, target, seenAt(value, target))]
      : bindPattern(target.name, value, path, frame),
  );
}

function bindPattern(pattern: ts.BindingPattern, value: Value, path: Path, frame: Frame): Path[] {
  let paths = [path];
  const taken: string[] = [];
  pattern.elements.forEach((element, index) => {
    if (ts.isOmittedExpression(element)) return;
    const label = element.propertyName ?? element.name;
    const name = ts.isArrayBindingPattern(pattern) ? `${index}` : "text" in label && label.text;
    paths = flatMap(paths, (path) => {
      const at = { node: element, path, frame };
      if (!name) return bind(element, unknown(madeAt(at)), path, frame);
      if (element.dotDotDotToken)
        return bind(element, restOf(value, index, taken, at), path, frame);
      const parts = frame.interpreter.member(value, name, at);
      return flatMap(parts, (part) => bind(element, part.value, part.path, frame));
    });
    if (name) taken.push(name);
  });
  return paths;
}

function restOf(value: Value, index: number, taken: readonly string[], at: Place): Value {
  const { content } = current(value, at.path);
  if (content.kind === "list") return list(madeAt(at), content.items.slice(index), content.open);
  if (content.kind !== "object") return unknown(madeAt(at), undefined, [value]);
  const members = [...content.members].filter(([name]) => !taken.includes(name));
  return record(madeAt(at), members, content.open);
}
