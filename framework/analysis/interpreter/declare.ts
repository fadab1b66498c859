import { testTruthy, type Branch } from "../domain/branches";
import { flatMap } from "../domain/flatMap";
import type { Frame, Path } from "../domain/model";
import { noteTest } from "../domain/promises";
import { constant } from "../domain/values";
import { ts } from "../program/compiler";
import { isNamed, startOfChain } from "../program/syntax";
import { isVarOfView } from "../program/viewNames";
import { bind } from "./bind";

/** The paths after `const`, `let` or `var`. */
export function declare(node: ts.VariableDeclarationList, path: Path, frame: Frame): Path[] {
  let paths = [path];
  for (const declaration of node.declarations) {
    const { initializer } = declaration;
    // A `var` without a value keeps the one that it has, which in a view may be a saved variable's.
    if (!initializer && frame.scope && isVarOfView(declaration)) continue;
    // The compiler takes such a variable for an import, so it is followed from its uses.
    if (initializer && isNamed(startOfChain(initializer), "require")) continue;
    const results = flatMap(paths, (path) =>
      initializer
        ? frame.interpreter.evaluate(initializer, path, frame)
        : [{ value: constant(undefined), path }],
    );
    paths = flatMap(results, ({ value, path }) => bind(declaration, value, path, frame));
  }
  return paths;
}

/** The branches of the condition of an `if` or a loop. */
export function testCondition(node: ts.Expression, path: Path, frame: Frame): Branch[] {
  return flatMap(frame.interpreter.evaluate(node, path, frame), (end) =>
    testTruthy(noteTest(end.value, { node, path, frame }), end.path),
  );
}
