import { isSingular, plural, singular } from "pluralize";
import { ts } from "ts-morph";
import { isReservedName } from "../../request/RequestHelper";
import { refusal } from "./refusal";
import { capitalise, wordsOf } from "./words";

/** What a resource is called in each place. The examples are for `ReadingList`. */
export interface ResourceNames {
  /** `ReadingList` and `ReadingLists`, in the names of classes. */
  readonly Name: string;
  readonly Names: string;
  /** The type `ReadingList` and the variable `readingList`. They end in `Row` if that is taken. */
  readonly Row: string;
  readonly row: string;
  /** "reading list", "reading lists" and "Reading lists", for people. */
  readonly noun: string;
  readonly nouns: string;
  readonly Nouns: string;
  /** `reading-lists`, in addresses and as a folder. */
  readonly path: string;
  /** `reading_lists`. */
  readonly table: string;
}

/** What the templates use for something else. */
const takenTypes = "Date Number Promise Kysely Selectable List ListQuery Tables".split(" ");
const takenVariables = [
  ...["request", "data", "error", "facade", "owner", "revision", "values", "fields", "user"],
  ...["anyone", "z", "list", "query", "name", "label", "type", "optional", "hint", "step"],
  ...["autocomplete", "inputId", "id", "problem", "title", "asset", "toJson", "messageKind"],
  ...["currentUser", "afterSignIn", "addError", "arguments", "eval", "undefined"],
];
/** MySQL's names have up to 64 characters, and those of constraints add to the table's. */
const maxLength = 48;

export function resourceNames(typed: string): ResourceNames {
  const words = wordsOf(typed.trim());
  if (!/^[a-z][\w -]*$/i.test(typed.trim()) || words.join("_").length > maxLength) {
    const rule = `Start with a letter, and use up to ${maxLength} of A to Z and digits`;
    throw refusal(`"${typed}" cannot name a resource. ${rule}, as in Book or ReadingList.`);
  }
  const last = words.pop()!;
  const one = [...words, isSingular(last) ? last : singular(last)];
  const many = [...words, plural(last)];
  const table = many.join("_");
  if (/^(sqlite|kysely)_/.test(table)) throw refusal(`The database keeps the name ${table}.`);

  const Name = one.map(capitalise).join("");
  const variable = Name.charAt(0).toLowerCase() + Name.slice(1);
  const isTaken =
    takenVariables.includes(variable) || isReservedName(variable) || isKeyword(variable);
  return {
    Name,
    Names: many.map(capitalise).join(""),
    Row: takenTypes.includes(Name) ? `${Name}Row` : Name,
    row: isTaken ? `${variable}Row` : variable,
    noun: one.join(" "),
    nouns: many.join(" "),
    Nouns: capitalise(many.join(" ")),
    path: many.join("-"),
    table,
  };
}

function isKeyword(word: string): boolean {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, word);
  return scanner.scan() !== ts.SyntaxKind.Identifier;
}
