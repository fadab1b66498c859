import { didYouMean } from "../../errors";
import { memoize } from "../program/memoize";
import type { AppSummary } from "../summaries/AppSummary";
import type { Database } from "../summaries/database/Database";
import type { Column, Table } from "../summaries/database/Scratch";
import type { Rule } from "./Rule";
import { listOf } from "./common/wording";
import { wordsOf } from "./data/columnTypes";
import { declaredTablesOf } from "./data/declaredTables";
import { checkedQueriesOf, placeOfQuery } from "./data/queries";
import { checkedWordsOf, readSql, textsIn } from "./data/readSql";

const comparisons =
  /([\w.]+)\s*(?:(?:==?|!=|<>)\s*('\d+')(?!\s*(?:\|\||collate))|\s(?:not\s+)?in\s*\(([\d',?\s]+)\))/g;
const inserts = /\binto\s+(\w+)\s*\(([^()]*)\)\s*values\s*\(((?:[^()]|\([^()]*\))*)\)/g;

/** SQL spells out a word for a column whose type, or whose CHECK, lists other words. */
export const unknownValue: Rule = {
  code: "unknown-value",
  severity: "warning",
  *check(app) {
    for (const query of checkedQueriesOf(app)) {
      if (!query.sql.includes("'") || query.error || query.database.hasOtherPlugins) continue;
      const { code, texts, resolve } = readSql(query);
      for (const [name, values] of valuesIn(code)) {
        const found = resolve(name);
        const words = found && wordsOfColumn(found.table, found.column, query.database, app);
        for (const text of words ? textsIn(values, texts) : []) {
          if (text === "" || words!.includes(text)) continue;
          const listed = listOf(
            words!.map((word) => `"${word}"`),
            "or",
            6,
          );
          const fix = didYouMean(text, words!) || ` Write ${listed}.`;
          const message = `${found!.table.name}.${found!.column.name} is never "${text}".${fix}`;
          yield { at: placeOfQuery(query), message };
        }
      }
    }
  },
};

/** Each column that is compared with or given something, and the code of that. */
function valuesIn(code: string): [column: string, values: string][] {
  const inserted = [...code.matchAll(inserts)].flatMap(([, table, columns, row]) => {
    const values = row!.replace(/\([^()]*\)/g, "").split(",");
    return columns!.split(",").flatMap((column, index): [string, string][] => {
      const value = values[index]?.trim() ?? "";
      return /^'\d+'$/.test(value) ? [[`${table}.${column.trim()}`, value]] : [];
    });
  });
  const compared = [...code.matchAll(comparisons)];
  return [
    ...inserted,
    ...compared.map(([, name, one, all]): [string, string] => [name!, one ?? all!]),
  ];
}

const declaredIn = memoize((app: AppSummary) =>
  memoize(
    (database: Database) => new Map(declaredTablesOf(database, app).map((one) => [one.table, one])),
  ),
);

/** The only words that a column holds, if its type or its table's definition lists them. */
function wordsOfColumn(
  table: Table,
  column: Column,
  database: Database,
  app: AppSummary,
): string[] | undefined {
  const { checker } = app.program;
  const name = column.name.toLowerCase();
  const declared = declaredIn(app)(database).get(table);
  const properties = declared ? checker.getTypeOfSymbol(declared.symbol).getProperties() : [];
  const property = properties.find((one) => declared!.stored(one.name) === name);
  const checked = checkedWordsOf(table, column, database);
  return checked.length > 0 ? checked : property && wordsOf(property, checker);
}
