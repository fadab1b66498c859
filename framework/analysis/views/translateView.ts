import { ts } from "ts-morph";
import type { ViewCode } from "../Model";

/** The one name that a translated view does not declare. It is given its type later. */
export const scopeName = "__scope";

interface Tokenizer {
  Template: new (text: string) => { parseTemplateText(): string[] };
}

const printers: Record<string, string> = { "<%=": "__escaped", "<%-": "__raw" };

/** Turns a view into the module that EJS would, but with the way back to each place in the view. */
export function translateView(text: string): ViewCode {
  const { Template } = require("ejs") as Tokenizer;
  const literals: { text: string; offset: number }[] = [];
  const marks: { position: number; offset: number; length: number }[] = [];
  const names = new Set(["__literal", "__escaped", "__raw"]);
  let body = "";
  let offset = 0;
  let tag: string | undefined;
  const emit = (before: string, code: string, after: string): void => {
    marks.push({ position: body.length + before.length, offset, length: code.length });
    body += before + code + after;
  };

  for (const token of new Template(text).parseTemplateText()) {
    if (/^<%[_=#-]?$/.test(token)) tag = token;
    else if (/^[-_]?%>$/.test(token)) tag = undefined;
    else if (tag === undefined) {
      emit(";", "", `__literal(${literals.push({ text: token, offset }) - 1});\n`);
    } else if (tag !== "<%#") {
      // Any word may be a variable. One that is not does no harm by being declared.
      for (const [word] of token.matchAll(/[\p{ID_Start}$_][\p{ID_Continue}$]*/gu)) names.add(word);
      if (tag in printers) emit(`;${printers[tag]}(`, token.replace(/;(\s*)$/, "$1"), "\n);\n");
      else emit(";", token, "\n");
    }
    offset += token.length;
  }

  const declared = [...names].filter((name) => !reserved.test(name) && name !== scopeName);
  const head = `const { ${declared.join(", ")} } = ${scopeName};\nexport default function () {\n`;
  return {
    source: `${head}${body}}\n`,
    literals,
    offsetOf(position) {
      const mark = marks.findLast((one) => one.position <= position - head.length) ?? marks[0];
      if (!mark) return 0;
      return (
        mark.offset + Math.max(0, Math.min(mark.length, position - head.length - mark.position))
      );
    },
  };
}

const { FirstReservedWord, LastFutureReservedWord } = ts.SyntaxKind;
const keywords = Array.from({ length: LastFutureReservedWord - FirstReservedWord + 1 }, (_, i) =>
  ts.tokenToString(FirstReservedWord + i),
);
const reserved = new RegExp(`^(${keywords.join("|")}|await|eval|arguments|undefined)$`);
