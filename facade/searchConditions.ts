import { sql } from "qframe/database";

/** Each term is tried on every row that a search reads, so their number and length are bounded. */
const maxTerms = 8;
/** A phrase in quotes, which phones curl, or else a word. */
const term = /["“„]([^"“”]{1,255})["“”]|\S{1,255}/gu;

type Condition = ReturnType<typeof sql<boolean>>;

const columns = ["person", "summary", "description"];

/** For each term of a search, the condition that a task has it. `%` and `_` are only text. */
export function searchConditions(search: string): Condition[] {
  return [...search.matchAll(term)].slice(0, maxTerms).map(([word, phrase]) => {
    const tests = spellingsOf(phrase ?? word).flatMap((spelling) => {
      const pattern = `%${spelling.replace(/[%_!]/g, "!$&")}%`;
      return columns.map((column) => sql`${sql.ref(column)} like ${pattern} escape '!'`);
    });
    return sql<boolean>`(${sql.join(tests, sql` or `)})`;
  });
}

/**
 * SQLite ignores the case of A to Z only, so other letters are tried as people write them. An
 * accent may be part of its letter or follow it, as in a file's name pasted on a Mac.
 */
function spellingsOf(text: string): string[] {
  const lower = text.toLowerCase();
  const capitalised = lower.replace(/^./u, (letter) => letter.toUpperCase());
  const spellings = [text, lower, capitalised, text.toUpperCase()]
    .flatMap((each) => [each, each.normalize("NFC"), each.normalize("NFD")])
    .map((each) => each.replace(/[A-Z]/g, (letter) => letter.toLowerCase()));
  return [...new Set(spellings)];
}
