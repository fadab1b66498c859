import type { Database } from "../../summaries/database/Database";
import type { Column, Table } from "../../summaries/database/Scratch";
import type { CheckedQuery } from "./queries";

/** A statement in a form that patterns can search. */
export interface ReadSql {
  /** In lower case, without comments and quotes. The nth text that it spells out stands as `'n'`. */
  readonly code: string;
  readonly texts: readonly string[];
  /** What `column` or `alias.column` names, if that is certain. */
  resolve(name: string): { table: Table; column: Column } | undefined;
}

const tokens = /'((?:[^']|'')*)'|--.*|\/\*[^]*?\*\/|["`]/g;
const sources = /(?:\b(from|join|update|into)\s|,)\s*(\w+)\b(?!\.)(?=(?:\s+as)?\s+(\w+)|)/g;

export function readSql({ sql, database }: Pick<CheckedQuery, "sql" | "database">): ReadSql {
  const texts: string[] = [];
  const code = sql
    .replace(tokens, (token, text?: string) => {
      if (text === undefined) return token.length > 1 ? " " : "";
      return `'${texts.push(text.replaceAll("''", "'")) - 1}'`;
    })
    .toLowerCase();
  const named = [...code.matchAll(sources)].flatMap(([, keyword, name, alias]) => {
    const table = database.scratch.tables.get(name!);
    return keyword || table ? { table, names: [name, alias] } : [];
  });
  const resolve: ReadSql["resolve"] = (path) => {
    const [name, owner] = path.split(".").reverse();
    const columnIn = (table: Table | undefined) =>
      table?.columns.find((one) => one.name.toLowerCase() === name);
    const tables = new Set(
      named
        .filter(({ table, names }) => (owner ? names.includes(owner) : !table || columnIn(table)))
        .map(({ table }) => table),
    );
    const [table] = tables;
    const column = columnIn(table);
    const isAlias = !owner && new RegExp(`\\bas ${name}\\b`).test(code);
    return tables.size === 1 && table && column && !isAlias ? { table, column } : undefined;
  };
  return { code, texts, resolve };
}

/** The texts that a part of a statement's `code` stands for. */
export function textsIn(code: string, texts: readonly string[]): string[] {
  return [...code.matchAll(/'(\d+)'/g)].map(([, index]) => texts[Number(index)]!);
}

/** The words in a table's `CHECK (column IN (…))`. */
export function checkedWordsOf(table: Table, { name }: Column, database: Database): string[] {
  const { code, texts } = readSql({ sql: table.definition, database });
  const checks = [...code.matchAll(/\bcheck\s*\(\s*(\w+)\s+in\s*\(([\d',\s]+)\)\s*\)/g)];
  return textsIn(checks.find(([, own]) => own === name.toLowerCase())?.[2] ?? "", texts);
}
