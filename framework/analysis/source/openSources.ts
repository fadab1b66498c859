import { existsSync, realpathSync } from "node:fs";
import { dirname, extname, join, relative, resolve, sep } from "node:path";
import { ts } from "ts-morph";
import { mutators } from "../walk/callBuiltIn";
import { libraryTypes, type Sources } from "../walk/Value";

const library = realpathSync(resolve(__dirname, "..", ".."));
const typed = extname(__filename) === ".ts" ? ".ts" : ".d.ts";

/** One program for the app's files and for `virtual`, the code of its views by file name. */
export function openSources(
  root: string,
  files: readonly string[],
  virtual: ReadonlyMap<string, string>,
): Sources {
  const own = readConfig(root);
  const entry = join(library, `index${typed}`);
  const options: ts.CompilerOptions = {
    ...own?.options,
    // The same rules for every app, lenient enough for whatever Node or tsx can load.
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    target: ts.ScriptTarget.ES2023,
    lib: ["lib.esnext.d.ts"],
    types: ["node"],
    typeRoots: [dirname(dirname(require.resolve("@types/node/package.json")))],
    allowJs: true,
    checkJs: true,
    maxNodeModuleJsDepth: 0,
    strict: true,
    strictNullChecks: true,
    noImplicitAny: true,
    noUncheckedIndexedAccess: false,
    noCheck: false,
    noEmit: true,
    paths: {
      ...own?.options.paths,
      qframe: [entry],
      "qframe/*": [join(library, "*", `index${typed}`)],
    },
  };
  const declaring = Object.values(libraryTypes).map((name) => join(library, name + typed));
  const ambient = own?.fileNames.filter((file) => file.endsWith(".d.ts")) ?? [];
  const roots = [...declaring, ...files, ...ambient, ...virtual.keys()];
  const program = ts.createProgram(roots, options, hostFor(options, virtual));
  const checker = program.getTypeChecker();
  const origins = new Map<ts.Node, ReturnType<Sources["originOf"]>>();
  for (const file of program.getSourceFiles()) {
    const path = resolve(file.fileName);
    const foreign =
      file.isDeclarationFile || relative(root, path).split(sep).includes("node_modules");
    if (virtual.has(path)) origins.set(file, "view");
    else if (isIn(path, library) && !(isIn(root, library) && isIn(path, root)))
      origins.set(file, "qframe");
    else origins.set(file, foreign || path.endsWith(".json") ? "other" : "app");
  }
  const appFiles = program.getSourceFiles().filter((file) => origins.get(file) === "app");

  return {
    program,
    checker,
    appFiles,
    changedNames: changedNamesIn(appFiles),
    originOf: (node) => origins.get(node.getSourceFile()) ?? "other",
    libraryType(name) {
      const file = program.getSourceFile(join(library, libraryTypes[name] + typed));
      const module = file && checker.getSymbolAtLocation(file);
      const symbol = module && checker.tryGetMemberInModuleExports(name, module);
      return symbol && checker.getDeclaredTypeOfSymbol(symbol);
    },
  };
}

/** A ts-morph `Project` would parse every doc comment and wrap every file, a third more work. */
function hostFor(
  options: ts.CompilerOptions,
  virtual: ReadonlyMap<string, string>,
): ts.CompilerHost {
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (file) => virtual.get(resolve(file)) ?? readFile(file);
  host.getDefaultLibLocation = () => dirname(require.resolve("typescript"));
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
  return host;
}

function isIn(path: string, folder: string): boolean {
  return path.startsWith(folder + sep);
}

function readConfig(root: string): ts.ParsedCommandLine | undefined {
  const file = ["tsconfig.json", "jsconfig.json"].map((name) => join(root, name)).find(existsSync);
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
  return file === undefined ? undefined : ts.getParsedCommandLineOfConfigFile(file, {}, host);
}

function changedNamesIn(files: readonly ts.SourceFile[]): Set<string> {
  const names = new Set<string>();
  const add = (node: ts.Node | undefined): void => {
    if (!node) return;
    if (ts.isIdentifier(node)) names.add(node.text);
    else if (ts.isElementAccessExpression(node)) add(node.expression);
    else if (ts.isPropertyAccessExpression(node)) {
      if (!/^(module\.)?exports$/.test(node.expression.getText())) names.add(node.name.text);
    }
  };
  const visit = (node: ts.Node): void => {
    if (ts.isBinaryExpression(node)) {
      const { kind } = node.operatorToken;
      const { FirstAssignment, LastAssignment } = ts.SyntaxKind;
      if (kind >= FirstAssignment && kind <= LastAssignment) add(node.left);
    } else if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
      if (/^(\+\+|--)$/.test(ts.tokenToString(node.operator)!)) add(node.operand);
    } else if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)) {
      const { name, expression } = node.expression;
      if (mutators.test(name.text)) add(expression);
      if (name.text === "assign") add(node.arguments[0]);
    }
    ts.forEachChild(node, visit);
  };
  files.forEach(visit);
  return names;
}
