import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { ts } from "ts-morph";
import { importModulesWith } from "../command/loadModule";

type Compilable = NodeJS.Module & { _compile(code: string, file: string): void };

/** Only tsx knows what these mean in CommonJS. A match in a comment only costs time. */
const needsTsx = /\bimport\s*[.(/]/;

/**
 * Has an app's TypeScript transpiled a folder at a time, for a tool that loads the app once. tsx
 * calls esbuild for each file, at five times the cost. It still gets every ES module, and every
 * folder with a file that does not compile, so its errors stay as they are.
 */
export function loadInBatches(root: string): void {
  const folders = new Map<string, Map<string, string>>();
  const codeOf = (file: string): string | undefined => {
    const folder = dirname(file);
    if (!file.endsWith(".ts")) return undefined;
    if (!folders.has(folder)) folders.set(folder, transpile(folder, root));
    return folders.get(folder)!.get(file);
  };
  const loadWithTsx = require.extensions[".ts"]!;
  require.extensions[".ts"] = (module, file) => {
    const code = codeOf(file);
    if (code === undefined) loadWithTsx(module, file);
    else (module as Compilable)._compile(code, file);
  };
  // `import()` would take each file through the thread of tsx's hooks, and then `require` it.
  importModulesWith(async (file) =>
    codeOf(file) === undefined ? import(pathToFileURL(file).href) : require(file),
  );
}

/** The code of each file that can do without tsx, made with tsx's options. */
function transpile(folder: string, root: string): Map<string, string> {
  if (!isCommonJs(folder)) return new Map();
  const tsconfig = process.env.TSX_TSCONFIG_PATH ?? join(root, "tsconfig.json");
  try {
    const files = readdirSync(folder)
      .filter((name) => /^[^.]+\.ts$/.test(name))
      .map((name) => join(folder, name))
      .filter((file) => !needsTsx.test(readFileSync(file, "utf8")));
    const { outputFiles } = (require("esbuild") as typeof import("esbuild")).buildSync({
      entryPoints: files,
      outdir: folder,
      write: false,
      ...(existsSync(tsconfig) ? { tsconfig } : { tsconfigRaw: {} }),
      format: "cjs",
      platform: "node",
      target: `node${process.versions.node}`,
      banner: { js: "(()=>{" },
      footer: { js: "})()" },
      keepNames: true,
      minifyWhitespace: true,
      sourcemap: "inline",
      sourcesContent: false,
      logLevel: "silent",
    });
    return new Map(outputFiles.map(({ path, text }) => [path.replace(/js$/, "ts"), text]));
  } catch {
    return new Map();
  }
}

function isCommonJs(folder: string): boolean {
  const asNode = { module: ts.ModuleKind.Node20, moduleResolution: ts.ModuleResolutionKind.Node16 };
  const format = ts.getImpliedNodeFormatForFile(join(folder, "any.ts"), undefined, ts.sys, asNode);
  return format === ts.ModuleKind.CommonJS;
}
