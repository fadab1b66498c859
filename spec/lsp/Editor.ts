import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as lsp from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { plant, type Changes } from "../analysis/plant";
import { waitFor } from "../support/programs";

const framework = join(__dirname, "../../framework");

/** The arguments with which Node runs `qframe` from its sources. */
export const program = [
  "--import",
  pathToFileURL(require.resolve("tsx")).href,
  join(framework, "cli/main.ts"),
];

/** A changed copy of a fixture, whose `qframe` is the sources. */
export function plantApp(fixture: string | undefined, changes: Changes = {}) {
  const paths = { qframe: [join(framework, "index.ts")] };
  const compilerOptions = {
    strict: true,
    skipLibCheck: true,
    target: "es2023",
    module: "preserve",
    types: ["node"],
    paths,
  };
  return plant(fixture, { "tsconfig.json": JSON.stringify({ compilerOptions }), ...changes }).root;
}

/** An editor with `qframe lsp` running. Files are named from the root, and `‸` marks a place in a text. */
export class Editor {
  readonly messages: string[] = [];
  readonly diagnostics = new Map<string, lsp.PublishDiagnosticsParams>();
  stderr = "";
  readonly child;
  readonly connection;
  readonly #open = new Map<string, TextDocument>();
  #version = 0;

  constructor(readonly root: string) {
    this.child = spawn(process.execPath, [...program, "lsp", "--stdio"], { cwd: root });
    this.child.stderr.setEncoding("utf8").on("data", (text) => (this.stderr += text));
    const connection = (this.connection = lsp.createMessageConnection(
      this.child.stdout,
      this.child.stdin,
    ));
    connection.onNotification("textDocument/publishDiagnostics", (params) => {
      this.diagnostics.set(this.nameOf(params.uri), params);
    });
    connection.onNotification(
      "window/showMessage",
      ({ message }) => void this.messages.push(message),
    );
    connection.onNotification("window/logMessage", ({ message }) => void (this.stderr += message));
    connection.listen();
  }

  async start(resourceOperations = ["create", "rename"]) {
    const capabilities = {
      workspace: { workspaceEdit: { documentChanges: true, resourceOperations } },
    };
    await this.connection.sendRequest("initialize", {
      processId: null,
      rootUri: this.uriOf(""),
      capabilities,
    });
    await this.connection.sendNotification("initialized", {});
    return this;
  }

  /** Resolves to the exit code, once every process that shares the output has ended. */
  async stop() {
    const closed = once(this.child, "close");
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    const [code] = await closed;
    this.connection.dispose();
    return code;
  }

  uriOf(file: string) {
    return pathToFileURL(join(this.root, file)).href;
  }

  nameOf(uri: string) {
    return relative(this.root, fileURLToPath(uri));
  }

  textOf(file: string) {
    return this.#open.get(file)?.getText() ?? readFileSync(join(this.root, file), "utf8");
  }

  /** Changes a text without saving it. */
  type(file: string, text: string) {
    const [uri, version] = [this.uriOf(file), ++this.#version];
    const [method, params] = this.#open.has(file)
      ? ["didChange", { textDocument: { uri, version }, contentChanges: [{ text }] }]
      : ["didOpen", { textDocument: { uri, version, text, languageId: "" } }];
    this.#open.set(file, TextDocument.create(uri, "", version, text));
    void this.connection.sendNotification(`textDocument/${method}`, params);
  }

  /** Types `fresh` in place of `old`, and gives the place that it marks. */
  replace(file: string, old: string, fresh: string) {
    expect(this.textOf(file)).toContain(old);
    const text = this.textOf(file).replace(old, () => fresh);
    this.type(file, text.replace("‸", ""));
    return {
      textDocument: { uri: this.uriOf(file) },
      position: this.#open.get(file)!.positionAt(text.indexOf("‸")),
    };
  }

  at(file: string, marked: string) {
    return this.replace(file, marked.replace("‸", ""), marked);
  }

  closeAll() {
    for (const { uri } of this.#open.values()) {
      void this.connection.sendNotification("textDocument/didClose", { textDocument: { uri } });
    }
    this.#open.clear();
  }

  saveAll() {
    for (const [file, document] of this.#open)
      writeFileSync(join(this.root, file), document.getText());
  }

  ask<Result>(method: string, params: object) {
    return this.connection.sendRequest<Result>(`textDocument/${method}`, params);
  }

  /** "file: text", with the text that a range covers. */
  quote(file: string, range: lsp.Range) {
    return `${file}: ${TextDocument.create("", "", 0, this.textOf(file)).getText(range)}`;
  }

  /** The errors and warnings in all files, once those of the latest text of `file` have come. */
  async findings(file: string) {
    this.type(file, this.textOf(file));
    await waitFor(
      `the findings of ${file}`,
      () => this.diagnostics.get(file)?.version === this.#version,
    );
    // An answer comes after all that was published with those.
    await this.ask("hover", {
      textDocument: { uri: "untitled:1" },
      position: { line: 0, character: 0 },
    });
    return this.shown();
  }

  shown() {
    return [...this.diagnostics].flatMap(([name, { diagnostics }]) =>
      diagnostics
        .filter(({ severity }) => severity! <= 2)
        .map(({ code, range }) => `${code} ${this.quote(name, range)}`),
    );
  }

  /** Texts stay unsaved, and files are made or renamed at once, as in VS Code. */
  apply({ changes = {}, documentChanges = [] }: lsp.WorkspaceEdit) {
    const edit = (uri: string, edits: lsp.TextEdit[]) => {
      const file = this.nameOf(uri);
      this.type(
        file,
        TextDocument.applyEdits(TextDocument.create(uri, "", 0, this.textOf(file)), edits),
      );
    };
    for (const [uri, edits] of Object.entries(changes)) edit(uri, edits);
    for (const change of documentChanges) {
      if ("edits" in change) edit(change.textDocument.uri, change.edits as lsp.TextEdit[]);
      else if (change.kind === "create")
        writeFileSync(fileURLToPath(change.uri), "", { flag: "wx" });
      else if (change.kind === "rename") {
        const text = this.textOf(this.nameOf(change.oldUri));
        expect(existsSync(fileURLToPath(change.newUri))).toBe(false);
        renameSync(fileURLToPath(change.oldUri), fileURLToPath(change.newUri));
        this.#open.delete(this.nameOf(change.oldUri));
        void this.connection.sendNotification("textDocument/didClose", {
          textDocument: { uri: change.oldUri },
        });
        this.type(this.nameOf(change.newUri), text);
      }
    }
  }
}
