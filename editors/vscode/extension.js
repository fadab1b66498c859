const { existsSync } = require("node:fs");
const { createRequire } = require("node:module");
const { dirname, join } = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const codeExtensions = ["ts", "mts", "cts", "js", "mjs", "cjs"];

/** One client for each app that has had a document open, by the app's root. */
const clients = new Map();

/** VS Code calls this only in a trusted workspace, as package.json asks. */
exports.activate = (context) => {
  context.subscriptions.push(
    vscode.workspace.onDidOpenTextDocument(serve),
    vscode.commands.registerCommand("qframe.restart", async () => {
      await exports.deactivate();
      vscode.workspace.textDocuments.forEach(serve);
    }),
  );
  vscode.workspace.textDocuments.forEach(serve);
};

exports.deactivate = async () => {
  const running = [...clients.values()];
  clients.clear();
  await Promise.allSettled(running.map((client) => client.dispose()));
};

function serve({ uri }) {
  // Trust is given to the workspace's folders, and not to a file that is opened from elsewhere.
  const folder = uri.scheme === "file" && vscode.workspace.getWorkspaceFolder(uri);
  const root = folder && findRoot(dirname(uri.fsPath), folder.uri.fsPath);
  const program = root && !clients.has(root) && findProgram(root);
  if (program) clients.set(root, startClient(root, program));
}

/** An `app.js` without a package.json beside it may be a script of a page. */
function findRoot(folder, top) {
  const has = (name) => existsSync(join(folder, name));
  const isPackage = folder === top || has("package.json");
  if (isPackage && codeExtensions.some((extension) => has(`app.${extension}`))) return folder;
  return folder === top || dirname(folder) === folder ? undefined : findRoot(dirname(folder), top);
}

/** The `qframe` program that this app has installed. Without one, it is no qframe app. */
function findProgram(root) {
  try {
    const manifest = createRequire(join(root, "package.json")).resolve("qframe/package.json");
    return join(dirname(manifest), require(manifest).bin.qframe);
  } catch {
    return undefined;
  }
}

function startClient(root, program) {
  const uri = vscode.Uri.file(root);
  const command = vscode.workspace.getConfiguration("qframe", uri).get("node");
  const pattern = { baseUri: uri.toString(), pattern: `**/*.{ejs,ini,${codeExtensions}}` };
  const client = new LanguageClient(
    "qframe",
    { command, args: [program, "lsp", "--stdio"], options: { cwd: root } },
    {
      documentSelector: [{ scheme: "file", pattern }],
      workspaceFolder: { uri, name: "qframe", index: 0 },
      middleware: { provideRenameEdits },
    },
  );
  // The client shows the reason itself if the server does not start.
  client.start().catch(() => {});
  return client;
}

/** After an error VS Code would ask TypeScript, which would rename a command's class and nothing else. */
async function provideRenameEdits(document, position, newName, token, next) {
  try {
    return await next(document, position, newName, token);
  } catch (error) {
    void vscode.window.showErrorMessage(error.message);
    return new vscode.WorkspaceEdit();
  }
}
