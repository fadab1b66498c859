import { join, resolve } from "node:path";
import { changedNamesIn, retypedDeclarationsIn } from "./assignments";
import { ts } from "./compiler";
import { memoize } from "./memoize";
import { isNamed, nodesIn } from "./syntax";
import type { Owner, Workspace } from "./Workspace";
import type { TypeSource } from "./writeType";

/** The app's code, without its views, as the compiler sees it at one moment. */
export class AppProgram implements TypeSource {
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly files: readonly ts.SourceFile[];
  /** The names of the variables and properties that some code assigns to or changes in place. */
  readonly changedNames: ReadonlySet<string>;
  readonly #specifiers = new Map<string, ts.Expression>();
  #retyped: ReadonlySet<ts.Node> | undefined;

  constructor(
    readonly workspace: Workspace,
    entries: readonly string[],
  ) {
    // The compiler names a CommonJS file's exports only to a file that imports it.
    const imports = entries.map((file) => `import {} from ${JSON.stringify(file)};`);
    const name = join(workspace.root, "qframe entries.d.ts");
    const main = ts.createSourceFile(name, imports.join("\n"), ts.ScriptTarget.ES2023);
    main.statements.forEach((statement, index) => {
      this.#specifiers.set(entries[index]!, (statement as ts.ImportDeclaration).moduleSpecifier);
    });
    this.program = workspace.compile([main]);
    this.checker = this.program.getTypeChecker();
    this.files = this.program.getSourceFiles().filter((file) => this.ownerOf(file) === "app");
    this.changedNames = changedNamesIn(this.files);
  }

  ownerOf(node: ts.Node): Owner {
    return this.workspace.ownerOf(node);
  }

  /** The module that one of the entries is. */
  moduleOf(file: string): ts.Symbol | undefined {
    const specifier = this.#specifiers.get(file);
    return specifier && this.checker.getSymbolAtLocation(specifier);
  }

  /** What a name refers to. In `{ name }` that is the variable, and not the property. */
  readonly symbolOf = memoize((name: ts.Identifier): ts.Symbol | undefined =>
    ts.isShorthandPropertyAssignment(name.parent) && name.parent.name === name
      ? this.checker.getShorthandAssignmentValueSymbol(name.parent)
      : this.checker.getSymbolAtLocation(name),
  );

  /** What an import stands for. Any other symbol stands for itself. */
  resolveAlias(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  /** The app's own program has no copied declarations. */
  originalsOf(declarations: readonly ts.Declaration[] | undefined): readonly ts.Declaration[] {
    return declarations ?? [];
  }

  /** Whether plain JavaScript gives this variable or property another type than it started with. */
  isRetyped(node: ts.Node, source: TypeSource): boolean {
    const name = ts.isPropertyAccessExpression(node) ? node.name : node;
    if (!ts.isIdentifier(name) || !this.changedNames.has(name.text)) return false;
    const retyped = (this.#retyped ??= retypedDeclarationsIn(this.files, this.checker));
    const symbol = source === this ? this.symbolOf(name) : source.checker.getSymbolAtLocation(name);
    return source.originalsOf(symbol?.declarations).some((one) => retyped.has(one));
  }

  /** These files, and each of the app's that imports one of them, however indirectly. */
  dependentsOf(changed: Iterable<string>): Set<string> {
    const importers = new Map<string, string[]>();
    for (const file of this.files) {
      for (const specifier of specifiersIn(file)) {
        const target = this.checker.getSymbolAtLocation(specifier)?.declarations?.[0];
        const name = target && resolve(target.getSourceFile().fileName);
        if (name && !importers.has(name)) importers.set(name, []);
        if (name) importers.get(name)!.push(resolve(file.fileName));
      }
    }
    const dependents = new Set(changed);
    for (const file of dependents) importers.get(file)?.forEach((one) => dependents.add(one));
    return dependents;
  }
}

const specifiersIn = memoize((file: ts.SourceFile) =>
  nodesIn(file, ts.isStringLiteralLike).filter(
    ({ parent }) =>
      ts.isImportDeclaration(parent) ||
      ts.isExportDeclaration(parent) ||
      ts.isExternalModuleReference(parent) ||
      ts.isImportTypeNode(parent.parent) ||
      isModuleCall(parent),
  ),
);

/** Whether a node is `require(…)` or `import(…)`. */
export function isModuleCall(node: ts.Node): boolean {
  return (
    ts.isCallExpression(node) &&
    (node.expression.kind === ts.SyntaxKind.ImportKeyword || isNamed(node.expression, "require"))
  );
}
