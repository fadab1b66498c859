import type { Position } from "vscode-languageserver";
import { Cursor } from "./Cursor";
import type { EditedApp } from "./EditedApp";
import { completion } from "./features/completion";
import { diagnostics } from "./features/diagnostics";
import { hover } from "./features/hover";
import { definition, references } from "./features/navigation";
import { quickFixes } from "./features/quickFixes";
import { prepareRename, rename } from "./features/rename";
import { Uris } from "./Uris";

/** What can be asked about a place in a document. */
const features = { completion, hover, definition, references, quickFixes, prepareRename, rename };

export type Feature = keyof typeof features;
export type OptionsOf<Name extends Feature> = Parameters<(typeof features)[Name]>[1];
export type ResultOf<Name extends Feature> = Awaited<ReturnType<(typeof features)[Name]>>;

/** A request of the editor's, as plain data that can be sent to the checker's process. */
export type Question = { readonly editorRoot: string } & (
  | { readonly feature: "diagnostics" }
  | { readonly feature: Feature; file: string; position: Position; options?: unknown }
);

/** Answers in the protocol's own terms. */
export function answer(question: Question, edited: EditedApp): unknown {
  const uris = new Uris(question.editorRoot);
  if (question.feature === "diagnostics") return diagnostics(edited, uris);
  if (!edited.checker) throw new Error(`The app does not load: ${edited.fault?.message}`);
  const { feature, file, position, options } = question;
  return features[feature](new Cursor(edited, uris, file, position), options as never);
}
