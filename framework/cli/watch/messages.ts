import type { Finding } from "../../analysis";
import type { Question } from "../../lsp/answer";

/** What the checker's process is told. It answers those with an `id`, in their order. */
export type Order =
  /** An editor's text of a file. Without a text, the editor has closed it. */
  | { readonly kind: "edit"; readonly file: string; readonly text?: string | undefined }
  /** These files were written, made or removed. */
  | { readonly kind: "disk"; readonly files: readonly string[] }
  | { readonly kind: "ask"; readonly id: number; readonly question: Question | "report" };

/** What the checker's process tells its parent. */
export type Reply =
  | { readonly kind: "answer"; readonly id: number; readonly result: unknown }
  | { readonly kind: "error"; readonly id: number; readonly message: string }
  /** It begins to run this file of the app. Without a file, it has come back from that. */
  | { readonly kind: "running"; readonly file?: string | undefined }
  /** Only a new process can load the app again. */
  | { readonly kind: "spent" }
  /** It cannot begin, as when there is no app. */
  | { readonly kind: "failure"; readonly message: string };

/** The answer to "report": what `qframe check` and `tsc` would say. */
export type Report = readonly Finding[];
