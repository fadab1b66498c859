import ts from "typescript";
import { blocksOf } from "./manual";

/** Runs the example of the manual whose first line is `// name`, and returns what it exports. */
export function loadRecipe(page: string, name: string) {
  const { code } = blocksOf(page).find((block) => block.code.startsWith(`// ${name}\n`))!;
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2023 };
  const { outputText } = ts.transpileModule(code, { compilerOptions });
  const run = new Function("require", "exports", `${outputText}\nreturn exports;`);
  return run(require, {});
}
