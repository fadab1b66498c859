import * as protocol from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { messageOf } from "../errors";
import type { Feature, OptionsOf, Question, ResultOf } from "./answer";
import type { Diagnosed } from "./features/diagnostics";
import { latestOnly } from "./latestOnly";
import { Uris } from "./Uris";

/** The checker of one app, wherever it runs. Files are absolute. */
export interface AppService {
  edit(file: string, text?: string): void;
  hearOfDisk(files: readonly string[]): void;
  ask(question: Question): Promise<unknown>;
}

/** Rejects if the folder holds no app. */
export type OpenApp = (
  root: string,
  onDiskChange: (files: string[]) => void,
) => Promise<AppService>;

interface Opened {
  readonly service: AppService;
  readonly uris: Uris;
}

/** Keeps the checker in step with the editor's documents, and the editor with its findings. */
export class Session {
  readonly #documents = new protocol.TextDocuments(TextDocument);
  #folder = "";
  #opening: Promise<unknown> | undefined;
  #app: Opened | undefined;
  #lastMessage: string | undefined;
  /** What the editor shows for each document, as JSON. */
  readonly #published = new Map<string, string>();
  /** The documents that are owed their findings, even if those are as they were. */
  readonly #edited = new Set<string>();
  readonly #diagnose = latestOnly(() => this.#publishDiagnostics());

  constructor(
    private readonly connection: protocol.Connection,
    private readonly openApp: OpenApp,
  ) {
    const documents = this.#documents;
    documents.onDidChangeContent(({ document }) => this.#edit(document.uri, document.getText()));
    documents.onDidClose(({ document }) => this.#edit(document.uri));
    documents.onDidSave(({ document }) => this.hearOfDisk([document]));
    documents.listen(connection);
  }

  start(folder: string): void {
    this.#folder = folder;
    this.#open();
  }

  hearOfDisk(changes: readonly { uri: string }[]): void {
    // An app may have been made in the folder since.
    if (!this.#app) return this.#open();
    const { service, uris } = this.#app;
    service.hearOfDisk(changes.flatMap(({ uri }) => uris.fileOf(uri) ?? []));
    this.#diagnose();
  }

  /** A feature's answer, or none. Failures go to the log, because nobody asked for a dialog. */
  async ask<Name extends Feature>(
    feature: Name,
    at: protocol.TextDocumentPositionParams,
    options?: OptionsOf<Name>,
  ): Promise<ResultOf<Name> | null> {
    try {
      return await this.insist(feature, at, options);
    } catch (error) {
      this.connection.console.warn(`No ${feature}: ${messageOf(error)}`);
      return null;
    }
  }

  /** A feature's answer. It rejects with the reason if there is none. */
  async insist<Name extends Feature>(
    feature: Name,
    { textDocument, position }: protocol.TextDocumentPositionParams,
    options?: OptionsOf<Name>,
  ): Promise<ResultOf<Name> | null> {
    // Where there is no need to wait, the question must go out before any later edit does.
    if (!this.#app) await this.#opening;
    const file = this.#app?.uris.fileOf(textDocument.uri);
    if (file === undefined) return null;
    const question = { feature, editorRoot: this.#folder, file, position, options };
    return (await this.#app!.service.ask(question)) as ResultOf<Name>;
  }

  #open(): void {
    const open = async (): Promise<void> => {
      const uris = new Uris(this.#folder);
      const service = await this.openApp(uris.root, (files) =>
        this.hearOfDisk(files.map((file) => ({ uri: uris.uriOf(file) }))),
      );
      this.#app = { service, uris };
      for (const document of this.#documents.all()) this.#edit(document.uri, document.getText());
      this.#diagnose();
    };
    this.#opening ??= open()
      .catch((error) => this.#tell(messageOf(error)))
      .finally(() => (this.#opening = undefined));
  }

  #edit(uri: string, text?: string): void {
    if (!this.#app) return this.#open();
    const { service, uris } = this.#app;
    const file = uris.fileOf(uri);
    if (file === undefined) return;
    service.edit(file, text);
    this.#edited.add(uris.uriOf(file));
    this.#diagnose();
  }

  /** If the checker fails, the last ones stay. */
  async #publishDiagnostics(): Promise<void> {
    const { service, uris } = this.#app!;
    const edited = [...this.#edited];
    this.#edited.clear();
    const open = new Map(
      this.#documents.all().map(({ uri, version }) => {
        const file = uris.fileOf(uri);
        return [file && uris.uriOf(file), { uri, version }];
      }),
    );
    try {
      const question = { feature: "diagnostics", editorRoot: this.#folder } as const;
      const found = new Map((await service.ask(question)) as Diagnosed[]);
      this.#lastMessage = undefined;
      for (const uri of new Set([...edited, ...this.#published.keys(), ...found.keys()])) {
        const diagnostics = found.get(uri) ?? [];
        const shown = JSON.stringify(diagnostics);
        if (shown === this.#published.get(uri) && !edited.includes(uri)) continue;
        if (diagnostics.length > 0) this.#published.set(uri, shown);
        else this.#published.delete(uri);
        void this.connection.sendDiagnostics({ uri, ...open.get(uri), diagnostics });
      }
    } catch (error) {
      this.#tell(messageOf(error));
    }
  }

  /** Each keystroke may fail alike, so a message is not repeated. */
  #tell(reason: string): void {
    if (reason === this.#lastMessage) return;
    this.#lastMessage = reason;
    void this.connection.sendNotification(protocol.ShowMessageNotification.type, {
      type: protocol.MessageType.Warning,
      message: `qframe: ${reason}`,
    });
  }
}
