import ts from "typescript";

const compilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.ESNext,
};

/** A generated module as a person writes it in CommonJS, which is not how tsc would. */
export function toJavaScript(source: string): string {
  const code = ts.transpileModule(source, { compilerOptions }).outputText;
  const names = [...code.matchAll(/^export (?:async )?(?:class|const|function) (\w+)/gm)];
  const exported = code.includes("export default")
    ? ""
    : `module.exports = { ${names.map(([, name]) => name).join(", ")} };\n`;
  return (
    code
      .replace(/^import (\{.*\}) from (".*");/gm, "const $1 = require($2);")
      .replace(/^export default/m, "module.exports =")
      .replace(/^export /gm, "") + exported
  );
}
