import { Node, type Block } from "ts-morph";
import { appClassIn, bodyOf, dispatcherOf } from "./appSyntax";
import type { Import } from "./Sources";
import type { Workspace } from "./Workspace";

/** Statements for one of the app's methods, and the imports that they need. */
export interface Addition {
  readonly imports: readonly Import[];
  readonly statements: readonly string[];
}

/** Ends `init()` with statements that get the name of the app's dispatcher. */
export function addToInit(
  workspace: Workspace,
  additionFor: (dispatcher: string) => Addition,
): void {
  const owner = appClassIn(workspace.appSource);
  const init = bodyOf(owner, "init");
  const dispatcher = owner && init && workspace.wiring.conditions && dispatcherOf(owner, init);
  const task = workspace.wiring.conditions
    ? "init()"
    : "init(), with a SimpleDispatcher that your own dispatcher asks";
  addOrTell(
    workspace,
    dispatcher ? init : undefined,
    task,
    additionFor(dispatcher ?? "dispatcher"),
  );
}

/** Ends a block with the addition. If there is no block, or a name is taken, the user gets the lines. */
export function addOrTell(
  { app, changes, sources }: Workspace,
  block: Block | undefined,
  place: string,
  { imports, statements }: Addition,
): void {
  if (!block || !sources.canImport(block.getSourceFile(), imports)) {
    const lines = [...sources.importLines(app.file, imports), "", ...statements];
    changes.tell(`${changes.labelOf(app.file)} could not be edited. Add this to ${place}:`, lines);
    return;
  }
  const old = block.getStatementsWithComments();
  const end = Node.isReturnStatement(old.at(-1)) ? old.length - 1 : old.length;
  sources.editing(block).insertStatements(end, statements.join("\n"));
  sources.addImports(block.getSourceFile(), imports);
}
