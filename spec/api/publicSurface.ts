import { join } from "node:path";
import { Node, Project, SyntaxKind, ts, type Symbol } from "ts-morph";
import { repository } from "../support/manual";

const entryPoints = {
  qframe: "index",
  "qframe/database": "database/index",
  "qframe/iterators": "iterators/index",
  "qframe/testing": "testing/index",
};

/** No entry point leads to these, but views are written against them: `form` and `error`. */
const viewTypes = { "forms/Form": "FormView", "dispatch/errorPage": "ErrorDetails" };

/** The declaration files as the package ships them. */
function declarationsProject() {
  const source = new Project({
    tsConfigFilePath: join(repository, "tsconfig.lib.json"),
    skipAddingFilesFromTsConfig: true,
    compilerOptions: {
      outDir: join(repository, "declared"),
      incremental: false,
      tsBuildInfoFile: undefined,
    },
  });
  for (const entry of Object.values(entryPoints))
    source.addSourceFileAtPath(join(repository, "framework", `${entry}.ts`));
  source.resolveSourceFileDependencies();
  const declared = new Project({ compilerOptions: source.getCompilerOptions() });
  for (const { filePath, text } of source.emitToMemory({ emitOnlyDtsFiles: true }).getFiles()) {
    declared.createSourceFile(filePath, text);
  }
  return declared;
}

const isOurs = (node: Node) => !node.getSourceFile().isInNodeModules();

function ownDeclarations(symbol: Symbol | undefined) {
  const declarations = (symbol?.getAliasedSymbol() ?? symbol)?.getDeclarations() ?? [];
  return declarations
    .map((node) => (Node.isVariableDeclaration(node) ? node.getVariableStatementOrThrow() : node))
    .filter((node) => isOurs(node) && Node.isSourceFile(node.getParent()));
}

/** What each entry point exports, and the types of ours that those mention without exporting them. */
export function publicSurface() {
  const project = declarationsProject();
  const entries = Object.entries(entryPoints).map(([name, entry]) => {
    const file = project.getSourceFileOrThrow(join(repository, "declared", `${entry}.d.ts`));
    const symbols = file
      .getExportSymbols()
      .sort((a, b) => a.getName().localeCompare(b.getName(), "en"));
    const borrowed = symbols.filter((symbol) => ownDeclarations(symbol).length === 0);
    return {
      name,
      own: symbols.flatMap(ownDeclarations),
      borrowed: borrowed.map((symbol) => symbol.getName()),
    };
  });

  const all = new Set(entries.flatMap(({ own }) => own));
  const exported = all.size;
  for (const [file, name] of Object.entries(viewTypes)) {
    const source = project.getSourceFileOrThrow(join(repository, "declared", `${file}.d.ts`));
    all.add(source.getInterfaceOrThrow(name));
  }
  for (const node of all) {
    for (const name of node.getDescendantsOfKind(SyntaxKind.Identifier)) {
      for (const declaration of ownDeclarations(name.getSymbol())) all.add(declaration);
    }
  }
  return { entries, all: [...all], mentioned: [...all].slice(exported) };
}

export function reportOf({ entries, mentioned }: ReturnType<typeof publicSurface>) {
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const print = (node: Node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node.compilerNode, node.getSourceFile().compilerNode)
      .replace(/^(export )?(declare )?/, "")
      .replace(/^ +(#private|private (?!constructor).*);\n/gm, "");
  const block = (texts: string[]) => `\`\`\`ts\n${texts.join("\n\n")}\n\`\`\``;
  return [
    "# API report",
    "Every public name, with its type. A spec compares this page with the code, and `UPDATE_API=1 npx jest spec/api` rewrites it.",
    ...entries.flatMap(({ name, own, borrowed }) => [
      `## ${name}`,
      block(own.map(print)),
      ...(borrowed.length > 0
        ? [`Passed on from a dependency: ${borrowed.map((each) => `\`${each}\``).join(", ")}.`]
        : []),
    ]),
    "## Types that these mention",
    "Their shapes are part of the API. Their names cannot be imported, and may change. A view's `form` is a `FormView`, and an error page's `error` is `ErrorDetails`.",
    `${block(mentioned.map(print).sort())}\n`,
  ].join("\n\n");
}
