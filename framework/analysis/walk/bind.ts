import { ts } from "ts-morph";
import { current, withSlot } from "./paths";
import { keyAt, list, record, through, unknown } from "./Value";
import type { Frame, Path, Result, Value } from "./Value";

type Target = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

/** Gives a variable, a parameter or the names of a pattern their value. */
export function bind(target: Target, given: Value, path: Path, frame: Frame): Path[] {
  const { walk } = frame;
  const fallback = ts.isVariableDeclaration(target) ? undefined : target.initializer;
  const results: Result[] =
    fallback && given.shape.key === "undefined"
      ? walk.evaluate(fallback, path, frame)
      : [{ value: given, path }];

  return results.flatMap(({ value, path }) => {
    const pattern = target.name;
    if (ts.isIdentifier(pattern)) return [withSlot(path, target, through(value, target))];
    let paths = [path];
    const taken = new Set<string>();
    pattern.elements.forEach((element, index) => {
      if (ts.isOmittedExpression(element)) return;
      const label = element.propertyName ?? element.name;
      const name = ts.isArrayBindingPattern(pattern) ? `${index}` : "text" in label && label.text;
      paths = paths.flatMap((path) => {
        const at = { node: element, path, frame };
        if (name && !element.dotDotDotToken) {
          const parts = walk.member(value, name, at);
          return parts.flatMap((part) => bind(element, part.value, part.path, frame));
        }
        const { shape } = current(value, path);
        let rest = unknown(keyAt(at));
        if (name && shape.kind === "list") {
          rest = list(keyAt(at), shape.items.slice(index), shape.open);
        } else if (name && shape.kind === "object") {
          const members = [...shape.members].filter(([one]) => !taken.has(one));
          rest = record(keyAt(at), members, shape.open);
        }
        return bind(element, rest, path, frame);
      });
      if (name) taken.add(name);
    });
    return paths;
  });
}
