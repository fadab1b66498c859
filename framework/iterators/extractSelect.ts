import type { Source } from "../database/parseDsn";
import { positionIn } from "./positionIn";
import { badQuery, notReadOnly } from "./Reader";

type Engine = Source["engine"];

interface Token {
  readonly kind: "space" | "comment" | "quoted" | "other";
  readonly text: string;
  readonly offset: number;
}

const spacePattern = /\s+/y;
/** A number is read apart from a word, so that the dot of `1.` is not taken for a table's. */
const otherPattern = /\d+\.\d*|(?:[\w$]|[^\s\0-\x7f])+|:=|[^]/y;
const lineComments = { sqlite: /--[^\n]*/y, mysql: /(?:#|--(?![^\0- \x7f]))[^\n]*/y };
const closingQuotes: Record<Engine, Record<string, string>> = {
  sqlite: { "'": "'", '"': '"', "`": "`", "[": "]" },
  mysql: { "'": "'", '"': '"', "`": "`" },
};

/** What writes, locks, reads a file, or leaves something behind for the connection's next query. */
const refusedPattern =
  /^(?:into |update |delete |:= |for share$|lock in$|(?:get_lock|load_file) \($)/;

/**
 * The SELECT in a query as somebody typed it, without its semicolon. This check gives a clear
 * message; the readers do not rely on it to prevent a write.
 */
export function extractSelect(query: string, engine: Engine): string {
  const all = [...tokenize(query, engine)];
  const code = all.filter(({ kind }) => kind !== "space" && kind !== "comment");
  while (code.at(-1)?.text === ";") code.pop();
  const last = code.at(-1);
  if (!last) throw badQuery("is empty.");
  const refuse = ({ text, offset }: Token) =>
    notReadOnly(`, but has "${text.slice(0, 40)}" at ${positionIn(query, offset)}`);

  const first = code.find(({ text }) => text !== "(") ?? last;
  if (!/^(select|with)$/i.test(first.text)) throw refuse(first);
  code.forEach((token, index) => {
    if (token.text === ";" || token.text === "\0") throw refuse(token);
    const next = code[index + 1]?.text ?? "";
    // MySQL calls a function by its quoted name too.
    const name = token.kind === "quoted" && next === "(" ? token.text.slice(1, -1) : token.text;
    const isColumn = code[index - 1]?.text === ".";
    if (!isColumn && refusedPattern.test(`${name} ${next}`.toLowerCase())) throw refuse(token);
  });

  // Pasted text brings no-break spaces and byte-order marks, which an engine takes for letters.
  return all
    .filter(({ offset }) => offset <= last.offset)
    .map(({ kind, text }) => (kind === "space" ? text.replace(/[^\r\n]/g, " ") : text))
    .join("");
}

function* tokenize(query: string, engine: Engine): Generator<Token> {
  for (let offset = 0; offset < query.length;) {
    const [kind, end] = scan(query, offset, engine);
    yield { kind, text: query.slice(offset, end), offset };
    offset = end;
  }
}

function scan(query: string, offset: number, engine: Engine): [Token["kind"], end: number] {
  const matches = (pattern: RegExp) => ((pattern.lastIndex = offset), pattern.test(query));
  const fault = (what: string) => badQuery(`has ${what} at ${positionIn(query, offset)}.`);
  if (matches(spacePattern)) return ["space", spacePattern.lastIndex];
  if (matches(lineComments[engine])) return ["comment", lineComments[engine].lastIndex];
  if (query.startsWith("/*", offset)) {
    if (engine === "mysql" && matches(/\/\*M?!/iy)) throw fault("a comment that MySQL would run");
    const end = query.indexOf("*/", offset + 2);
    if (end < 0) throw fault("an unclosed comment");
    return ["comment", end + 2];
  }
  const closer = closingQuotes[engine][query[offset]!];
  if (closer) {
    // A doubled quote needs no rule: it reads as two strings that touch.
    for (let end = offset + 1; end < query.length; end++) {
      if (query[end] === closer) return ["quoted", end + 1];
      if (query[end] === "\\" && engine === "mysql" && closer !== "`") end++;
    }
    throw fault("an unclosed quote");
  }
  matches(otherPattern);
  return ["other", otherPattern.lastIndex];
}
