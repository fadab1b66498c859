import ts from "typescript";
import { blocksOf } from "./manual";

/** The example of the manual whose first line is `// name`, as a CommonJS module. */
export function compileRecipe(page: string, name: string) {
  const { code } = blocksOf(page).find((block) => block.code.startsWith(`// ${name}\n`))!;
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2023 };
  return ts.transpileModule(code, { compilerOptions }).outputText;
}

/** Runs that example, and returns what it exports. */
export function loadRecipe(page: string, name: string) {
  const run = new Function("require", "exports", `${compileRecipe(page, name)}\nreturn exports;`);
  return run(require, {});
}
