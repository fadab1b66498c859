import { ts } from "ts-morph";
import { descendants } from "../source/descendants";
import { evaluateSymbol, staticValues } from "../walk/names";
import { start } from "../walk/paths";
import type { Frame, Value } from "../walk/Value";

/** The class that a file exports under `name` or as default, else the app's class of that name. */
export function findClass(name: string, file: string | undefined, frame: Frame): Value | undefined {
  const { program, checker, appFiles } = frame.walk.sources;
  const isClass = (value: Value | undefined): boolean => value?.shape.kind === "class";
  const source = file === undefined ? undefined : program.getSourceFile(file);
  const declaredIn = (one: ts.SourceFile): Value | undefined => {
    const node = descendants(one, ts.isClassLike).find((each) => each.name?.text === name);
    return node && staticValues(node, frame)[0];
  };

  if (source) {
    const own = declaredIn(source);
    if (own) return own;
    // The checker only gives a CommonJS file's symbol through a `require` of it.
    const module = (source as { symbol?: ts.Symbol }).symbol;
    for (const label of [name, "default", "export="]) {
      const symbol =
        module?.exports?.get(label as ts.__String) ??
        (module && checker.tryGetMemberInModuleExports(label, module));
      const value =
        symbol && evaluateSymbol(symbol, { node: source, path: start, frame })[0]?.value;
      if (isClass(value)) return value;
    }
  }
  for (const one of appFiles) {
    const found = one.text.includes(`class ${name}`) ? declaredIn(one) : undefined;
    if (found) return found;
  }
  return undefined;
}
