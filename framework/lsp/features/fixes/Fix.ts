import type { Edit } from "../../places/Edit";

/** One way to deal with a finding. */
export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
  /** A file that must be made first. */
  readonly create?: string | undefined;
  /** Whether the editor may apply it without asking which fix is wanted. */
  readonly isPreferred?: boolean;
}

/** A new line ends as the others of its file do. */
export function lineEndOf(text: string): string {
  return text.includes("\r\n") ? "\r\n" : "\n";
}
