import { fileURLToPath } from "node:url";
import * as protocol from "vscode-languageserver/node";
import { messageOf } from "../errors";
import { Session, type OpenApp } from "./Session";

const capabilities: protocol.ServerCapabilities = {
  textDocumentSync: {
    openClose: true,
    change: protocol.TextDocumentSyncKind.Incremental,
    save: true,
  },
  completionProvider: { triggerCharacters: [".", '"', "'", "/", "["] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  codeActionProvider: { codeActionKinds: [protocol.CodeActionKind.QuickFix] },
};

/** Speaks the Language Server Protocol for the app in the editor's folder. */
export function serveEditor(
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
  openApp: OpenApp,
): void {
  const connection = protocol.createConnection(input, output);
  const session = new Session(connection, openApp);
  let folder = process.cwd();
  let changesFiles: readonly string[] = [];

  connection.onInitialize(({ workspaceFolders, rootUri, capabilities: { workspace } }) => {
    const uri = rootUri ?? workspaceFolders?.[0]?.uri;
    if (uri?.startsWith("file:")) folder = fileURLToPath(uri);
    changesFiles = workspace?.workspaceEdit?.resourceOperations ?? [];
    return { capabilities, serverInfo: { name: "qframe" } };
  });
  connection.onInitialized(() => session.start(folder));
  connection.onDidChangeWatchedFiles(({ changes }) => session.hearOfDisk(changes));

  connection.onCompletion((at) => session.ask("completion", at));
  connection.onHover((at) => session.ask("hover", at));
  connection.onDefinition((at) => session.ask("definition", at));
  connection.onReferences((at) => session.ask("references", at, at.context));
  connection.onCodeAction(({ textDocument, range, context: { only } }) => {
    if (only && !only.includes(protocol.CodeActionKind.QuickFix)) return [];
    const rest = { end: range.end, canCreateFiles: changesFiles.includes("create") };
    return session.ask("quickFixes", { textDocument, position: range.start }, rest);
  });
  connection.onPrepareRename((at) => session.insist("prepareRename", at).catch(refuse));
  connection.onRenameRequest(({ newName, ...at }) => {
    const rest = { newName, canRenameFiles: changesFiles.includes("rename") };
    return session.insist("rename", at, rest).catch(refuse);
  });
  connection.listen();
}

/** The editor shows the reason to its user. */
function refuse(error: unknown): protocol.ResponseError<void> {
  return new protocol.ResponseError(protocol.LSPErrorCodes.RequestFailed, messageOf(error));
}
