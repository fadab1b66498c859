import { TextDocument } from "vscode-languageserver-textdocument";
import type { CreateFile, RenameFile, TextEdit, WorkspaceEdit } from "vscode-languageserver";
import type { Uris } from "../Uris";
import type { Span } from "./Span";

/** The text that is to stand in a place. */
export interface Edit extends Span {
  readonly newText: string;
}

/** A file is made before it is written to, and renamed after. */
export function toWorkspaceEdit(
  edits: readonly Edit[],
  uris: Uris,
  files: { create?: string | undefined; rename?: readonly [string, string] | undefined } = {},
): WorkspaceEdit {
  const changes = [...byFile(edits)].map(([file, own]) => [uris.uriOf(file), own] as const);
  if (!files.create && !files.rename) return { changes: Object.fromEntries(changes) };
  const [oldUri, newUri] = files.rename?.map((file) => uris.uriOf(file)) ?? [];
  const created: CreateFile[] = files.create
    ? [{ kind: "create", uri: uris.uriOf(files.create) }]
    : [];
  const renamed: RenameFile[] = oldUri && newUri ? [{ kind: "rename", oldUri, newUri }] : [];
  const written = changes.map(([uri, own]) => ({
    textDocument: { uri, version: null },
    edits: own,
  }));
  return { documentChanges: [...created, ...written, ...renamed] };
}

/** The text that each file would have after the edits. */
export function textsAfter(
  edits: readonly Edit[],
  textOf: (file: string) => string | undefined,
): Map<string, string> {
  return new Map(
    [...byFile(edits)].map(([file, own]) => [
      file,
      TextDocument.applyEdits(TextDocument.create("", "", 0, textOf(file) ?? ""), own),
    ]),
  );
}

/** Many pages and commands may come to one place, which is edited once. */
function byFile(edits: readonly Edit[]): Map<string, TextEdit[]> {
  const files = new Map<string, TextEdit[]>();
  const distinct = new Map(edits.map((edit) => [JSON.stringify([edit.file, edit.range]), edit]));
  for (const { file, range, newText } of distinct.values()) {
    files.set(file, [...(files.get(file) ?? []), { range, newText }]);
  }
  return files;
}
