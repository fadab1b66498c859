import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, extname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { decodeText } from "../../routing/decodeText";
import { annotateRequests } from "./annotations";
import { ts } from "./compiler";
import { MappedCode } from "./MappedCode";
import { isJavaScript } from "./syntax";
import { parseOnce } from "./parseOnce";
import { parseMapped } from "./sites";

/** Whose code a file holds. "other" is a package, the standard library or a declaration file. */
export type Owner = "app" | "view" | "qframe" | "other";

/** Added to the name of a view's file, it names the view's code in a program. */
export const viewSuffix = ".view.js";

const library = realpathSync(resolve(__dirname, "..", ".."));
const typedExtension = extname(__filename) === ".ts" ? ".ts" : ".d.ts";

/** The file in which a module of qframe, such as `"forms/Form"`, declares its types. */
export function libraryFile(module: string): string {
  return join(library, module + typedExtension);
}

/** An app's files, saved or not. Each is parsed once, however many programs are made from it. */
export class Workspace {
  /** The declaration files that the app's tsconfig.json lists. */
  readonly ambientFiles: readonly string[];
  readonly #options: ts.CompilerOptions;
  readonly #host: ts.CompilerHost;
  readonly #resolutions: ts.ModuleResolutionCache;
  readonly #unsaved = new Map<string, string>();
  readonly #parsed = new Map<string, ts.SourceFile | undefined>();
  readonly #owners = new Map<string, Owner>();

  constructor(readonly root: string) {
    const own = readConfig(root);
    this.ambientFiles = own?.fileNames.filter((file) => file.endsWith(".d.ts")) ?? [];
    this.#options = optionsFor(own?.options ?? {});
    // A ts-morph `Project` would parse every doc comment and wrap every file, a third more work.
    const host = (this.#host = ts.createCompilerHost(this.#options));
    const { readFile, fileExists } = host;
    host.readFile = (file) => this.#unsaved.get(resolve(file)) ?? readFile(file);
    host.fileExists = (file) => this.#unsaved.has(resolve(file)) || fileExists(file);
    host.getDefaultLibLocation = () => dirname(require.resolve("typescript"));
    host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
    this.#resolutions = ts.createModuleResolutionCache(root, (name) => name, this.#options);
  }

  /** Takes `text` in place of what is on disk. Without one, the file is read from disk again. */
  setText(file: string, text: string | undefined): void {
    if (text === undefined) this.#unsaved.delete(file);
    else this.#unsaved.set(file, text);
    const isNewOrGone = !this.#parsed.get(file) || !this.#host.fileExists(file);
    if (isNewOrGone && /\.[cm]?[jt]s$/.test(file)) this.#resolutions.clear();
    this.#parsed.delete(file);
  }

  textOf(file: string): string | undefined {
    try {
      return this.#unsaved.get(file) ?? decodeText(readFileSync(file));
    } catch {
      // A finding may be about a file that is not there.
      return undefined;
    }
  }

  ownerOf(node: ts.Node): Owner {
    const file = node.getSourceFile();
    let owner = this.#owners.get(file.fileName);
    if (!owner) this.#owners.set(file.fileName, (owner = this.#findOwner(file)));
    return owner;
  }

  /** A program of these made-up files, and of all that they import. */
  compile(madeUp: readonly ts.SourceFile[]): ts.Program {
    const given = new Map(madeUp.map((file) => [resolve(file.fileName), file]));
    const host: ts.CompilerHost = {
      ...this.#host,
      getSourceFile: (file, target) => given.get(resolve(file)) ?? this.#parse(file, target),
      getModuleResolutionCache: () => this.#resolutions,
      resolveModuleNameLiterals: (names, from, _, options, source) =>
        names.map((name) => {
          // Made-up files import by the full name of a file, which needs no search.
          if (isAbsolute(name.text) && given.has(resolve(from))) return resolved(name.text);
          const mode = ts.getModeForUsageLocation(source, name, options);
          const cache = this.#resolutions;
          return ts.resolveModuleName(name.text, from, options, host, cache, undefined, mode);
        }),
    };
    return ts.createProgram([...given.keys(), ...this.ambientFiles], this.#options, host);
  }

  #parse(
    fileName: string,
    target: ts.ScriptTarget | ts.CreateSourceFileOptions,
  ): ts.SourceFile | undefined {
    const file = resolve(fileName);
    if (!this.#parsed.has(file)) {
      const declarations = /\.d\.[cm]?ts$/.test(file) ? this.#host.readFile(file) : undefined;
      const parsed = declarations
        ? parseOnce(fileName, declarations, target)
        : this.#host.getSourceFile(fileName, target);
      const isOwnScript = parsed && isJavaScript(parsed) && this.ownerOf(parsed) === "app";
      this.#parsed.set(file, isOwnScript ? withTypedRequests(parsed) : parsed);
    }
    return this.#parsed.get(file);
  }

  #findOwner({ fileName, isDeclarationFile }: ts.SourceFile): Owner {
    const file = resolve(fileName);
    const isIn = (path: string, folder: string): boolean => path.startsWith(folder + sep);
    if (file.endsWith(viewSuffix)) return "view";
    // The starter app's template lies inside qframe's own folder.
    if (isIn(file, library) && !(isIn(this.root, library) && isIn(file, this.root)))
      return "qframe";
    const isInstalled = relative(this.root, file).split(sep).includes("node_modules");
    return isDeclarationFile || isInstalled || file.endsWith(".json") ? "other" : "app";
  }
}

function resolved(file: string): ts.ResolvedModuleWithFailedLookupLocations {
  const extension = /(\.d)?\.\w+$/.exec(file)?.[0] ?? ts.Extension.Ts;
  return { resolvedModule: { resolvedFileName: file.replaceAll(sep, "/"), extension } };
}

function withTypedRequests({ fileName, text }: ts.SourceFile): ts.SourceFile {
  const original = { file: resolve(fileName), text };
  const code = new MappedCode().copy(text, 0);
  const plain = parseMapped(fileName, code, original);
  const insertions = annotateRequests(plain);
  if (insertions.length === 0) return plain;
  return parseMapped(fileName, code.withInsertions(insertions), original);
}

function readConfig(root: string): ts.ParsedCommandLine | undefined {
  const file = ["tsconfig.json", "jsconfig.json"].map((name) => join(root, name)).find(existsSync);
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
  return file === undefined ? undefined : ts.getParsedCommandLineOfConfigFile(file, {}, host);
}

/** The same rules for every app, lenient enough for whatever Node or tsx can load. */
function optionsFor(own: ts.CompilerOptions): ts.CompilerOptions {
  return {
    ...own,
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
    noPropertyAccessFromIndexSignature: false,
    noUnusedLocals: false,
    noUnusedParameters: false,
    noCheck: false,
    noEmit: true,
    paths: {
      ...own.paths,
      qframe: [libraryFile("index")],
      "qframe/*": [libraryFile("*/index")],
    },
  };
}
