import { resolve } from "node:path";
import { ts } from "ts-morph";
import { CodeActionKind, type CodeAction, type Position } from "vscode-languageserver";
import type { Finding } from "../../analysis";
import { problemOf } from "../../analysis/report/collectFindings";
import { linesOf } from "../../analysis/report/isSilenced";
import type { Cursor } from "../Cursor";
import { sourceOf } from "../places/commandMentions";
import { toWorkspaceEdit } from "../places/Edit";
import { tagAt } from "../places/probeView";
import { compare, nodeAround, offsetIn, spanAt } from "../places/Span";
import { toDiagnostic } from "./diagnostics";
import { addCondition, addView } from "./fixes/additions";
import { lineEndOf, type Fix } from "./fixes/Fix";
import { respell } from "./fixes/respell";

interface Options {
  /** The cursor is at the start of the editor's selection. */
  readonly end: Position;
  readonly canCreateFiles: boolean;
}

/** The ways to mend or silence the findings in a selection. */
export function quickFixes(cursor: Cursor, { end, canCreateFiles }: Options): CodeAction[] {
  const { edited, file, position, text, uris } = cursor;
  // The findings that are kept through a fault may have moved since.
  if (edited.fault) return [];
  const lines = linesOf(text);
  return edited
    .findings()
    .filter((finding) => resolve(edited.root, finding.file) === file)
    .flatMap((finding) => {
      const diagnostic = toDiagnostic(finding, lines);
      const { range } = diagnostic;
      if (compare(range.end, position) < 0 || compare(end, range.start) < 0) return [];
      return fixesOf(finding, cursor)
        .filter(({ create }) => canCreateFiles || !create)
        .map(({ title, edits, create, isPreferred }) => ({
          title,
          kind: CodeActionKind.QuickFix,
          diagnostics: [diagnostic],
          isPreferred,
          edit: toWorkspaceEdit(edits, uris, { create }),
        }));
    });
}

function fixesOf(finding: Finding, cursor: Cursor): Fix[] {
  const { misspelling, missingView, missingCondition } = problemOf(finding) ?? {};
  return [
    misspelling && respell(misspelling, { ...finding, file: cursor.file }, cursor),
    missingView === undefined ? undefined : addView(missingView, cursor.app),
    missingCondition && addCondition(missingCondition, cursor),
    silence(finding, cursor),
  ].filter((fix) => fix !== undefined);
}

/** Puts a comment above the finding's line, of the kind that may stand there. */
function silence({ line, code }: Finding, { file, text, app, view }: Cursor): Fix | undefined {
  const span = spanAt({ file, line, column: 1 });
  const offset = offsetIn(text, span.range.start);
  const source = sourceOf(file, app);
  const isInCode = view ? tagAt(text, offset) !== undefined : source !== undefined;
  // A line inside a template would become a part of its text.
  const around = isInCode && source ? nodeAround(source, span.range.start) : undefined;
  if (around && ts.findAncestor(around, ts.isTemplateLiteral)) return undefined;

  const directive = `qframe-ignore ${code}`;
  const comment = isInCode ? `// ${directive}` : view ? `<%# ${directive} -%>` : `; ${directive}`;
  // A view prints the spaces before a tag.
  const indent = view && !isInCode ? "" : /^[ \t]*/.exec(text.slice(offset))![0];
  const newText = indent + comment + lineEndOf(text);
  return { title: `Silence ${code} on this line`, edits: [{ ...span, newText }] };
}
