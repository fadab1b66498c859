import { sql } from "qframe/database";
import { variantsOf } from "./variantsOf";

/** Each term is tried on every row that a search reads, so their number and length are bounded. */
const maxTerms = 8;
/** A phrase in quotes, which phones curl, or else a word. */
const term = /["“„]([^"“”]{1,255})["“”]|\S{1,255}/gu;
/** What phones type for a straight quote or apostrophe. */
const curled = Object.entries({ "’": "'", "‘": "'", "”": '"', "“": '"' });

type Expression<T> = ReturnType<typeof sql<T>>;

const columns = ["person", "summary", "description"];

/** For each term of a search, the condition that a task has it. `%` and `_` are only text. */
export function searchConditions(search: string, onMysql: boolean): Expression<boolean>[] {
  const contains = onMysql ? like : likeIgnoringAccents;
  return [...search.matchAll(term)].slice(0, maxTerms).map(([word, phrase]) => {
    const text = curled.reduce((text, pair) => text.replaceAll(...pair), phrase ?? word);
    const tests = spellingsOf(text).flatMap((spelling) =>
      columns.map((column) => contains(straightened(column, text), spelling)),
    );
    return sql<boolean>`(${sql.join(tests, sql` or `)})`;
  });
}

/** An accent may be part of its letter or follow it, as in a file's name pasted on a Mac. */
function spellingsOf(text: string): string[] {
  const expanded = text.replaceAll("ß", "ss");
  return [...new Set([text, expanded, text.normalize("NFC"), text.normalize("NFD")])];
}

/** A column, with straight quotes in place of those curled ones that matter to this text. */
function straightened(column: string, text: string): Expression<string> {
  return curled
    .filter(([, straight]) => text.includes(straight))
    .reduce((value, [from, to]) => sql`replace(${value}, ${from}, ${to})`, sql.ref<string>(column));
}

/** On MySQL the table's collation makes this ignore case and accents. */
function like(value: Expression<string>, text: string): Expression<boolean> {
  return sql`${value} like ${`%${text.replace(/[%_!]/g, "!$&")}%`} escape '!'`;
}

/** SQLite's `like` knows only A to Z, so other values get a slower pattern, such as `*[eEéÉ]*`. */
function likeIgnoringAccents(value: Expression<string>, text: string): Expression<boolean> {
  const plain = text.replace(/\p{L}/gu, (letter) => variantsOf(letter)[0]!);
  const pattern = text.replace(/[\p{L}*?[]/gu, (letter) => `[${variantsOf(letter).join("")}]`);
  const isBeyondAscii = sql`length(${value}) < length(cast(${value} as blob))`;
  return sql`${like(value, plain)} or (${isBeyondAscii} and ${value} glob ${`*${pattern}*`})`;
}
