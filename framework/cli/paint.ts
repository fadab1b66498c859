import { WriteStream } from "node:tty";
import { styleText } from "node:util";

type Style = "bold" | "dim" | "red" | "green" | "yellow" | "cyan";

/** Whether standard output takes colour. A pipe does not, unless `FORCE_COLOR` says so. */
export function hasColour(): boolean {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const mayHave = process.stdout.isTTY || FORCE_COLOR !== undefined;
  return mayHave && !NO_COLOR && WriteStream.prototype.hasColors();
}

/** Text in a style, where standard output takes colour. Before Node 22, `styleText` does not ask. */
export function paint(style: Style, text: string): string {
  return hasColour() ? styleText(style, text) : text;
}
