import { relative, resolve, sep } from "node:path";
import ts from "typescript";
import type { Finding } from "../../analysis";
import { libraryFile } from "../../analysis/program/Workspace";
import { isInside } from "../build/compile";
import { readConfig } from "../build/readConfig";
import { listProject } from "../listProject";

/** What `tsc` says of an app's saved code. After a change, only the files that it affects are checked. */
export class TypeErrors {
  readonly #parsed = new Map<string, ts.SourceFile | undefined>();
  #builder: ts.SemanticDiagnosticsBuilderProgram | undefined;
  #findings: Finding[] | undefined;

  constructor(private readonly root: string) {}

  forget(files: readonly string[]): void {
    for (const file of files) {
      if (this.#parsed.delete(file) || /\.[cm]?[jt]sx?$/.test(file)) this.#findings = undefined;
    }
  }

  findings(): Finding[] {
    return (this.#findings ??= this.#diagnose().map((one) => this.#toFinding(one)));
  }

  #diagnose(): readonly ts.Diagnostic[] {
    const { options: own, included, errors } = readConfig(this.root);
    if (errors.length > 0) return errors;
    const library = resolve(libraryFile("index"), "..");
    const isTyped = (file: string): boolean =>
      /\.[cm]?tsx?$/.test(file) || (own.checkJs === true && /\.[cm]?js$/.test(file));
    const listed = included && new Set(included);
    const files = listProject(this.root).files.filter(
      (file) => isTyped(file) && (listed?.has(file) ?? true) && !isInside(library, file),
    );
    if (files.length === 0) return [];

    // The types are those of the qframe that runs the app, which need not have been built.
    const qframe = { qframe: [libraryFile("index")], "qframe/*": [libraryFile("*/index")] };
    const paths = { ...own.paths, ...qframe };
    const options = { ...own, paths, noEmit: true, rootDir: undefined, composite: false };
    const builder = (this.#builder = ts.createSemanticDiagnosticsBuilderProgram(
      files,
      options,
      this.#hostFor(options),
      this.#builder,
    ));
    const isForeign = (source: ts.SourceFile): boolean =>
      !isInside(this.root, resolve(source.fileName)) ||
      isInside(library, resolve(source.fileName)) ||
      source.fileName.includes("/node_modules/");
    while (builder.getSemanticDiagnosticsOfNextAffectedFile(undefined, isForeign));
    const sources = builder.getSourceFiles().filter((source) => !isForeign(source));
    const syntactic = sources.flatMap((source) => builder.getSyntacticDiagnostics(source));
    if (syntactic.length > 0) return syntactic;
    return [
      ...builder.getOptionsDiagnostics(),
      ...sources.flatMap((source) => builder.getSemanticDiagnostics(source)),
    ];
  }

  #hostFor(options: ts.CompilerOptions): ts.CompilerHost {
    const host = ts.createIncrementalCompilerHost(options);
    const { getSourceFile } = host;
    host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
    host.getSourceFile = (name, target) => {
      const file = resolve(name);
      if (!this.#parsed.has(file)) this.#parsed.set(file, getSourceFile(name, target));
      return this.#parsed.get(file);
    };
    return host;
  }

  #toFinding({ file, start = 0, code, messageText }: ts.Diagnostic): Finding {
    const { line = 0, character = 0 } = file?.getLineAndCharacterOfPosition(start) ?? {};
    return {
      file: file ? relative(this.root, file.fileName).replaceAll(sep, "/") : "tsconfig.json",
      line: line + 1,
      column: character + 1,
      severity: "error",
      code: `TS${code}`,
      message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    };
  }
}
