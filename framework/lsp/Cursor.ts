import type { Location, Position } from "vscode-languageserver";
import type { AppSummary, Checker } from "../analysis";
import type { View } from "../analysis/program/View";
import type { EditedApp } from "./EditedApp";
import type { Span } from "./places/Span";
import { offsetIn } from "./places/Span";
import type { Uris } from "./Uris";

/** The place that a question is about, in an app that has loaded at least once. */
export class Cursor {
  readonly checker: Checker;
  readonly text: string;
  readonly offset: number;

  constructor(
    readonly edited: EditedApp,
    readonly uris: Uris,
    readonly file: string,
    readonly position: Position,
  ) {
    this.checker = edited.checker!;
    this.text = edited.textOf(file) ?? "";
    this.offset = offsetIn(this.text, position);
  }

  get app(): AppSummary {
    return this.checker.summary();
  }

  get view(): View | undefined {
    return this.app.viewFiles.all.get(this.file);
  }

  /** These places as the editor names them, each once. */
  locationsOf(spans: readonly Span[]): Location[] {
    const all = spans.map(({ file, range }) => ({ uri: this.uris.uriOf(file), range }));
    return [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
  }
}
