import type { Frame, Value } from "../domain/model";
import { emptyPath } from "../domain/paths";
import { evaluateSymbol, staticValues } from "../interpreter/names";
import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { nodesIn } from "../program/syntax";

const classesIn = memoize((file: ts.SourceFile) => nodesIn(file, ts.isClassLike));

/** The class that a file declares or exports under `name` or as default, else the app's of that name. */
export function findClass(name: string, file: string | undefined, frame: Frame): Value | undefined {
  const { app } = frame.interpreter;
  const declaredIn = (files: readonly ts.SourceFile[]): Value | undefined => {
    const node = files.flatMap(classesIn).find((one) => one.name?.text === name);
    return node && staticValues(node, frame)[0];
  };
  const source = file === undefined ? undefined : app.program.getSourceFile(file);
  const own = source && declaredIn([source]);
  if (own) return own;

  const module = source && app.moduleOf(file!);
  for (const label of module ? [name, "default", "export="] : []) {
    const symbol =
      module!.exports?.get(label as ts.__String) ??
      app.checker.tryGetMemberInModuleExports(label, module!);
    const [found] = symbol ? evaluateSymbol(symbol, { node: source!, path: emptyPath, frame }) : [];
    if (found?.value.content.kind === "class") return found.value;
  }
  return declaredIn(app.files);
}
