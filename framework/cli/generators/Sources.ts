import { dirname, relative, resolve, sep } from "node:path";
import { IndentationText, Project, QuoteKind, SyntaxKind, ts } from "ts-morph";
import type { ImportDeclaration, Node, SourceFile } from "ts-morph";
import { readConfig } from "../build/readConfig";
import { isCode, listProject } from "../listProject";
import type { Changes } from "./Changes";
import { TrailingComments } from "./TrailingComments";

/** Names to import from a package, or from a file that is given by its full path. */
export interface Import {
  /** Such as `Users` or `type Guard`. */
  readonly names: readonly string[];
  readonly from: string;
}

/** The app's code as syntax trees. What is edited here reaches the changes at `save()`. */
export class Sources {
  readonly #project: Project;
  readonly #changes: Changes;
  readonly #needsExtensions: boolean;
  readonly #comments = new Map<SourceFile, TrailingComments>();

  constructor(changes: Changes, appFile: string) {
    this.#changes = changes;
    const options = readConfig(changes.root).options as ts.CompilerOptions;
    // Names are followed within the app only, so no library has to be read.
    const compilerOptions = { ...options, allowJs: true, noLib: true, noResolve: true, types: [] };
    this.#project = new Project({ compilerOptions, skipLoadingLibFiles: true });
    for (const file of listProject(changes.root).files.filter(isCode)) this.get(file);

    const { ModuleKind } = ts;
    const module = options.module ?? ModuleKind.Preserve;
    const host = this.#project.getModuleResolutionHost();
    this.#needsExtensions =
      module >= ModuleKind.Node16 &&
      module <= ModuleKind.NodeNext &&
      ts.getImpliedNodeFormatForFile(appFile, undefined, host, options) === ModuleKind.ESNext;
  }

  get all(): SourceFile[] {
    return this.#project.getSourceFiles();
  }

  get(file: string): SourceFile {
    return (
      this.#project.getSourceFile(file) ??
      this.#project.createSourceFile(file, this.#changes.read(file), { overwrite: true })
    );
  }

  /** Parses text that is not a file of the app. */
  parse(text: string): SourceFile {
    return new Project({ useInMemoryFileSystem: true }).createSourceFile("template.ts", text);
  }

  /** Makes the edits that follow in this node's file match its indentation and quotes, and keep its comments. */
  editing<T extends Node>(node: T): T {
    const source = node.getSourceFile();
    if (!this.#comments.has(source)) this.#comments.set(source, new TrailingComments(source));
    const indent = /^(\t| +)(?=[^\s*])/m.exec(source.getFullText())?.[1];
    const quote = source.getImportDeclarations()[0]?.getModuleSpecifier().getQuoteKind();
    this.#project.manipulationSettings.set({
      indentationText:
        Object.values(IndentationText).find((each) => each === indent) ?? IndentationText.TwoSpaces,
      quoteKind: quote ?? QuoteKind.Double,
      useTrailingCommas: true,
    });
    return node;
  }

  /** How `file` names a package or another file in an import. */
  specifier(file: string, target: string): string {
    if (!isCode(target)) return target;
    const path = relative(dirname(file), target).replaceAll(sep, "/");
    const local = path.startsWith("../") ? path : `./${path}`;
    if (this.#needsExtensions || !path.endsWith(".ts")) return local.replace(/ts$/, "js");
    return local.replace(/(\/index)?\.ts$/, "");
  }

  /** Whether none of the names means something else in this file. */
  canImport(source: SourceFile, imports: readonly Import[]): boolean {
    return imports.every(({ names, from }) =>
      names.map(bareName).every((name) => {
        const declaration = source.getLocal(name)?.getDeclarations()[0];
        const holder = declaration?.getFirstAncestorByKind(SyntaxKind.ImportDeclaration);
        return !declaration || (holder !== undefined && this.#isFrom(holder, from));
      }),
    );
  }

  addImports(source: SourceFile, imports: readonly Import[]): void {
    for (const { names, from } of imports) {
      const missing = names.filter((name) => !source.getLocal(bareName(name)));
      if (missing.length === 0) continue;
      const sibling = this.editing(source)
        .getImportDeclarations()
        .find((each) => this.#isFrom(each, from) && canTake(each, missing));
      if (sibling) addNames(sibling, missing);
      else {
        const isTypeOnly = missing.every((name) => name !== bareName(name));
        source.addImportDeclaration({
          isTypeOnly,
          namedImports: isTypeOnly ? missing.map(bareName) : missing,
          moduleSpecifier: this.specifier(source.getFilePath(), from),
        });
      }
    }
  }

  /** The imports as lines that a user can paste into `file`. */
  importLines(file: string, imports: readonly Import[]): string[] {
    return imports.map(
      ({ names, from }) => `import { ${names.join(", ")} } from "${this.specifier(file, from)}";`,
    );
  }

  save(): void {
    for (const source of this.all) {
      const text = this.#comments.get(source)?.restore() ?? source.getFullText();
      this.#changes.edit(resolve(source.getFilePath()), text);
    }
  }

  #isFrom(declaration: ImportDeclaration, target: string): boolean {
    const specifier = this.specifier(declaration.getSourceFile().getFilePath(), target);
    return declaration.getModuleSpecifierValue() === specifier;
  }
}

function bareName(name: string): string {
  return name.replace(/^type /, "");
}

/** A list with a comment in it is left as it is. */
function canTake(declaration: ImportDeclaration, names: readonly string[]): boolean {
  if (declaration.getImportClause()?.getText().includes("/")) return false;
  const areTypes = names.every((name) => name !== bareName(name));
  return declaration.getNamedImports().length > 0 && (areTypes || !declaration.isTypeOnly());
}

/** Puts the names in alphabetical order, on lines of their own if the others are. */
function addNames(declaration: ImportDeclaration, names: readonly string[]): void {
  const list = declaration.getImportClauseOrThrow().getNamedBindingsOrThrow();
  const old = declaration.getNamedImports().map((each) => each.getText());
  const added = declaration.isTypeOnly() ? names.map(bareName) : [...names];
  const rank = (name: string): string => `${name === bareName(name) ? 0 : 1}${name}`;
  const all = [...old, ...added].sort((a, b) => rank(a).localeCompare(rank(b), "en"));
  const isTall = list.getStartLineNumber() !== list.getEndLineNumber();
  list.replaceWithText((writer) => {
    if (isTall) writer.inlineBlock(() => all.forEach((name) => writer.writeLine(`${name},`)));
    else writer.write(`{ ${all.join(", ")} }`);
  });
}
