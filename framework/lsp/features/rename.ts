import { basename } from "node:path";
import { ts } from "ts-morph";
import type { Range, WorkspaceEdit } from "vscode-languageserver";
import type { Finding } from "../../analysis";
import type { Cursor } from "../Cursor";
import { textsAfter, toWorkspaceEdit, type Edit } from "../places/Edit";
import { offsetIn } from "../places/Span";
import { subjectAt, type Subject } from "../places/subjectAt";
import { refusal } from "./rename/refusal";
import { renameCommand } from "./rename/renameCommand";
import { renameVariable } from "./rename/renameVariable";

interface Options {
  readonly newName: string;
  readonly canRenameFiles: boolean;
}

/** The name that would be renamed. Any other is left to the editor's other servers. */
export function prepareRename(cursor: Cursor): Range | null {
  return renamableAt(cursor)?.span.range ?? null;
}

/** Renames a command or a variable wherever it is used. If the app might then fail, it throws the reason. */
export async function rename(cursor: Cursor, options: Options): Promise<WorkspaceEdit | null> {
  const { app, edited, uris } = cursor;
  const newName = options.newName.trim();
  const subject = renamableAt(cursor);
  refuseUnreadApp(cursor, subject !== undefined);
  if (!subject) return null;
  const oldName = subject.kind === "command" ? subject.command.name : subject.variable.name;
  if (newName === oldName) return { changes: {} };
  if (!isName(newName)) throw refusal(`"${newName}" cannot be a name in JavaScript.`);

  if (subject.kind === "command") {
    const { edits, files } = renameCommand(subject.command, newName, app, edited);
    if (files && !options.canRenameFiles) {
      throw refusal(`${basename(files[0])} must be renamed too, which this editor cannot do.`);
    }
    refuseStaleEdits(edits, oldName, cursor);
    return toWorkspaceEdit(edits, uris, { rename: files });
  }
  const edits = renameVariable(subject.variable, subject.node, newName, app);
  refuseStaleEdits(edits, oldName, cursor);
  const before = edited.findings();
  const after = await edited.findingsWith(textsAfter(edits, (file) => edited.textOf(file)));
  const added = addedFinding(before, after);
  if (added) throw refusal(`It would break ${added.file}:${added.line}: ${added.message}`);
  return toWorkspaceEdit(edits, uris);
}

function renamableAt(
  cursor: Cursor,
): Extract<Subject, { kind: "command" | "variable" }> | undefined {
  const subject = subjectAt(cursor);
  return subject?.kind === "command" || subject?.kind === "variable" ? subject : undefined;
}

/** Any code that could not be read may use the name. */
function refuseUnreadApp({ edited, app, view }: Cursor, hasSubject: boolean): void {
  if (!hasSubject && !view?.syntaxError) return;
  const hidesUses = ({ code }: Finding): boolean => code === "start-up" || code === "view-syntax";
  const unread = edited.findings().find(hidesUses);
  if (unread) throw refusal(`Mend ${unread.file}:${unread.line} first: ${unread.message}`);
  if (!app.setup.isTabular) {
    throw refusal(
      `${app.wiring.dispatcher.constructor.name} chooses targets with code of its own, which cannot be followed.`,
    );
  }
}

/** An escape in a string, or a file that has just changed, would shift an edit onto other text. */
function refuseStaleEdits(edits: readonly Edit[], oldName: string, { edited }: Cursor): void {
  for (const edit of edits) {
    const text = edited.textOf(edit.file) ?? "";
    const written = text.slice(offsetIn(text, edit.range.start), offsetIn(text, edit.range.end));
    if (written.toLowerCase() === oldName.toLowerCase()) continue;
    throw refusal(`The name is not written plainly`, [edit], edited.root);
  }
}

function isName(text: string): boolean {
  const scanner = ts.createScanner(ts.ScriptTarget.ESNext, false, undefined, text);
  const kind = scanner.scan();
  // The words from `abstract` on mean something only to TypeScript, or only in some places.
  const isFree = kind === ts.SyntaxKind.Identifier || kind >= ts.SyntaxKind.AbstractKeyword;
  return (
    isFree && scanner.getTokenValue() === text && !/^(await|arguments|eval|undefined)$/.test(text)
  );
}

/** A finding of a kind that its file has more of than before. Messages hold the name, so they differ anyway. */
function addedFinding(before: readonly Finding[], after: readonly Finding[]): Finding | undefined {
  const countIn = (findings: readonly Finding[], { file, code }: Finding): number =>
    findings.filter((one) => one.file === file && one.code === code).length;
  return after.find((one) => one.severity !== "note" && countIn(after, one) > countIn(before, one));
}
