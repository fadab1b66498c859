import type { Checker, Finding } from "../analysis";

/** An app with the texts that its editor holds. Files are absolute. */
export interface EditedApp {
  readonly root: string;
  /** Missing until the app has loaded once. */
  readonly checker: Checker | undefined;
  /** Why the checker has only its last good wiring, if that is so. */
  readonly fault: Finding | undefined;
  findings(): Finding[];
  /** What would be found if these files had these texts. */
  findingsWith(texts: ReadonlyMap<string, string>): Promise<Finding[]>;
  textOf(file: string): string | undefined;
  /** All code in the app's folder, with its specs and the scripts of its pages. */
  codeFiles(): string[];
}
