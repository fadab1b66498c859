import { termsIn } from "../../libraries/kysely/Term";
import { ts } from "../../program/compiler";
import { memoize } from "../../program/memoize";
import { isInside, isNamed, methodCalledBy, nodesIn } from "../../program/syntax";
import type { AppSummary } from "../../summaries/AppSummary";
import type { Database } from "../../summaries/database/Database";
import type { Query } from "../../summaries/database/Query";
import { missingTableIn, openBlank } from "../../summaries/database/Scratch";
import { messageOf } from "../../../errors";

/** A query whose database has a known schema. A fault in it `isHarmless` unless a request must fail. */
export interface CheckedQuery extends Query {
  readonly database: Database;
  readonly isHarmless: boolean;
}

/** Words of MySQL's that SQLite lacks, or reads in another way. */
const mysqlWords = new RegExp(
  [
    String.raw`\b(now|curdate|curtime|utc_timestamp|date_(format|add|sub)|(date|time|timestamp)diff|timestampadd|unix_timestamp|from_unixtime|str_to_date|year|month|day|hour|week|yearweek|dayofweek|extract|rand|uuid|md5|sha[12]|greatest|least|field|find_in_set|locate|char_length|left|right|lpad|rpad|convert|substring_index|json_(arrayagg|objectagg|contains|unquote|length)|last_insert_id|get_lock|release_lock|database|version|sleep|any_value|match)\s*\(`,
    String.raw`\b(on duplicate key|insert ignore|for (update|share)|in share mode|interval \S+ (second|minute|hour|day|week|month|year)|separator|regexp|rlike|div|with rollup|straight_join|(use|force) index|collate utf8\w*|binary|information_schema|dual)\b`,
    String.raw`<=>|@@|^\s*(update|delete)\b[^(]*\bjoin\b|^\s*insert into \S+ set\b`,
  ].join("|"),
  "i",
);

/** Whether SQLite refuses a statement that may well be right for the database that runs it. */
export function isForMysql({ error, sql, database }: CheckedQuery): boolean {
  if (!error || !database.mayBeMysql) return false;
  if (mysqlWords.test(sql) || error.includes("string literal in single-quotes")) return true;
  return (
    !database.namesSqlite &&
    !/^no such (table|column)|has no column|^ambiguous|parameter/.test(error)
  );
}

/** Each distinct query of the app that a schema can judge. */
export const checkedQueriesOf = memoize((app: AppSummary): CheckedQuery[] => {
  const data = app.data();
  const reached = [...app.commands.values()].map(({ effects }) => effects);
  const found = new Map<ts.Node, Map<string, CheckedQuery>>();
  for (const effects of [...reached, data.unreached]) {
    for (const query of data.queriesIn(effects)) {
      const { database, effect, node, sql } = query;
      if (!database) continue;
      const isHarmless =
        effects === data.unreached || effect.mayBeCaught || !!database.hasOtherPlugins;
      const atNode = found.get(node) ?? new Map<string, CheckedQuery>();
      if (atNode.get(sql)?.isHarmless !== false)
        atNode.set(sql, { ...query, database, isHarmless });
      found.set(node, atNode);
    }
  }
  return [...found.values()].flatMap((atNode) => [...atNode.values()]);
});

/** The tables, in lower case, that the app makes or alters outside its migrations. */
export const tablesMadeElsewhereIn = memoize((app: AppSummary): Set<string> => {
  const data = app.data();
  const definitions = [app.setup, ...app.commands.values()]
    .flatMap(({ effects }) => data.queriesIn(effects))
    .filter(({ verb }) => verb === "create" || verb === "alter");
  return new Set([...new Set(definitions.map(({ sql }) => sql))].flatMap(tablesDefinedBy));
});

function tablesDefinedBy(definition: string): string[] {
  const blank = openBlank();
  try {
    // The rows of `create table … as select` could take for ever.
    if (/\bselect\b/i.test(definition) || /\bindex\b/i.test(definition)) return [];
    blank.exec(definition);
    const made = blank.prepare("select lower(name) as name from sqlite_schema").all([]);
    return made.map(({ name }) => String(name));
  } catch (error) {
    return [missingTableIn(messageOf(error))?.toLowerCase() ?? []].flat();
  } finally {
    blank.close();
  }
}

/** The queries that SQLite refuses for a reason that also holds where the app runs. */
export function refusedQueriesOf(app: AppSummary): (CheckedQuery & { error: string })[] {
  const isElsewhere = (table: string): boolean =>
    tablesMadeElsewhereIn(app).has(table.toLowerCase());
  return checkedQueriesOf(app).flatMap((query) => {
    const { error, reads, writes } = query;
    const isSure = error && !isForMysql(query) && ![...reads, ...writes].some(isElsewhere);
    return isSure ? { ...query, error } : [];
  });
}

/** The text in a query's source, or in a call that leads to it, that holds one of these names, or else the query's start. */
export function placeOfName({ term, node, database, effect }: CheckedQuery, name: string): ts.Node {
  const wanted = name.split(".").at(-1)!.toLowerCase();
  const holds = (one: ts.Node): one is ts.Node => {
    const isKey =
      ts.isIdentifier(one) && ts.isObjectLiteralElement(one.parent) && one.parent.name === one;
    if (!isKey && !ts.isStringLiteralLike(one) && !ts.isTemplateLiteralToken(one)) return false;
    const words = (one as ts.StringLiteral).text.split(/\W+/);
    return words.some(
      (word) =>
        database.spellings.some((way) => way.stored(word).toLowerCase() === wanted) ||
        word.toLowerCase() === wanted,
    );
  };
  const givenTo = (call: ts.Node): readonly ts.Node[] =>
    ts.isCallExpression(call) ? call.arguments : [call];
  const [found] = [
    ...termsIn(term)
      .flatMap((one) => (one.kind === "call" ? givenTo(one.node) : []))
      .flatMap((argument) => nodesIn(argument, holds)),
    ...effect.callers.flatMap(({ call }) => givenTo(call).filter(holds)),
  ];
  // A comment that silences a finding cannot stand inside a template.
  const template =
    found &&
    !ts.isStringLiteral(found) &&
    !ts.isIdentifier(found) &&
    ts.findAncestor(found, ts.isTemplateLiteral);
  return template || (found ?? placeOfQuery({ node, effect }));
}

/** Where a query starts or, if a helper such as `all(text, values)` is handed its SQL, where that is called. */
export function placeOfQuery({ node, effect }: Pick<Query, "node" | "effect">): ts.Node {
  let place = node;
  for (const { callee, call } of effect.callers) {
    const [text] = ts.isCallExpression(place) ? place.arguments : [];
    if (!text || !ts.isIdentifier(text)) break;
    const { parameters } = callee as ts.FunctionLikeDeclaration;
    if (isInside(place, callee) && isNamed(parameters[0]?.name, text.text)) place = call;
  }
  return ts.isCallExpression(node) && methodCalledBy(node) === "raw" ? place : node;
}
