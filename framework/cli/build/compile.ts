import { readFileSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, resolve, sep } from "node:path";
import ts from "typescript";
import { QframeError } from "../../errors";
import { decodeText } from "../../routing/decodeText";
import { isCode } from "../listProject";

/** A module as plain Node can run it. */
export interface Compiled {
  readonly code: string;
  readonly map: string;
  /** The app's own files that it imports. */
  readonly imports: readonly string[];
}

/** What a source is called in the build. */
export function builtName(file: string): string {
  return isCode(file) ? file.replace(/\.([cm]?)[jt]sx?$/, ".$1js") : file;
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/**
 * Compiles one file by itself, as `qframe dev` does, to the kind of module that Node will take it
 * for. Imports that only a tool can follow (an alias, a folder, no extension) get the real path.
 */
export function compile(root: string, file: string, options: ts.CompilerOptions): Compiled {
  const asNode = { module: ts.ModuleKind.Node20, moduleResolution: ts.ModuleResolutionKind.Node16 };
  const format = ts.getImpliedNodeFormatForFile(file, undefined, ts.sys, asNode);
  const isEsm = format === ts.ModuleKind.ESNext;
  const { outputText, sourceMapText } = ts.transpileModule(decodeText(readFileSync(file)), {
    fileName: file,
    compilerOptions: {
      ...meaningfulOptions(options),
      target: ts.ScriptTarget.ES2023,
      module: isEsm ? ts.ModuleKind.ESNext : ts.ModuleKind.Node20,
      verbatimModuleSyntax: isEsm && options.verbatimModuleSyntax,
      esModuleInterop: true,
      sourceMap: true,
    },
  });

  let code = outputText;
  const imports: string[] = [];
  for (const literal of specifiersIn(outputText).reverse()) {
    const target = resolveOwn(literal.text, file, options);
    if (!target) continue;
    if (!isInside(root, target)) {
      const fault = `${relative(root, file)} imports "${literal.text}", which is outside the app.`;
      throw new QframeError("QF_CLI", `${fault} Move it inside, or install it as a package.`);
    }
    imports.push(target);
    const path = relative(dirname(file), builtName(target)).replaceAll(sep, "/");
    let specifier = JSON.stringify(path.startsWith("../") ? path : `./${path}`);
    const { parent } = literal;
    if (target.endsWith(".json") && ts.isImportDeclaration(parent) && !parent.attributes) {
      specifier += ' with { type: "json" }';
    }
    code = code.slice(0, literal.getStart()) + specifier + code.slice(literal.end);
  }

  const source = relative(dirname(resolve(root, "out", relative(root, file))), file);
  const map = { ...JSON.parse(sourceMapText!), sources: [source.replaceAll(sep, "/")] };
  map.file = basename(builtName(file));
  return { code, map: JSON.stringify(map), imports };
}

/** The options that change what code means. The others are about the output, which the build decides. */
function meaningfulOptions(options: ts.CompilerOptions): ts.CompilerOptions {
  const meaningful = /^(jsx.*|experimentalDecorators|useDefineForClassFields|removeComments)$/;
  return Object.fromEntries(Object.entries(options).filter(([name]) => meaningful.test(name)));
}

function specifiersIn(code: string): ts.StringLiteralLike[] {
  const found: ts.StringLiteralLike[] = [];
  const visit = (node: ts.Node): void => {
    let name: ts.Node | undefined;
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) name = node.moduleSpecifier;
    else if (ts.isCallExpression(node)) {
      const { expression } = node;
      const isRequire = ts.isIdentifier(expression) && expression.text === "require";
      if (isRequire || expression.kind === ts.SyntaxKind.ImportKeyword) name = node.arguments[0];
    }
    if (name && ts.isStringLiteralLike(name)) found.push(name);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("built.js", code, ts.ScriptTarget.Latest, true));
  return found;
}

/** The file that an import names, unless it is in a package. */
function resolveOwn(name: string, from: string, options: ts.CompilerOptions): string | undefined {
  if (/^(node:|qframe(\/|$))/.test(name)) return undefined;
  const lenient = {
    ...options,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    allowJs: true,
    resolveJsonModule: true,
    noDtsResolution: true,
  };
  const found = ts.resolveModuleName(name, from, lenient, ts.sys).resolvedModule;
  return found && !found.isExternalLibraryImport ? resolve(found.resolvedFileName) : undefined;
}
