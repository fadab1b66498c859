import { runningOn, stageOn } from "../../libraries/qframe/requestState";
import { schemaOf } from "../../libraries/Schema";
import type { AppSummary } from "../../summaries/AppSummary";
import type { CommandSummary } from "../../summaries/commands/CommandSummary";
import type { Query } from "../../summaries/database/Query";

const records =
  /(^|_)(logs?|audits?|visits?|views?|hits?|clicks?|stats|statistics|analytics|history|searches|sessions?|caches?)(_|$)/i;
const traces =
  /view|visit|hits|click|download|seen|access|active_at|activity|^(is_?)?(un)?read(_?at)?$|^last/i;
const secrets = /passw|token|secret|signature|otp|^(code|key|hash)$/i;

/** The queries that a command makes itself, and not in a wrapper, a filter or a guard. */
export function ownQueriesOf({ effects }: CommandSummary, app: AppSummary): Query[] {
  return app
    .data()
    .queriesIn(effects)
    .filter(({ effect: { path } }) => runningOn(path).length > 0 && stageOn(path) === "body");
}

function wordsOf(sql: string): string[] {
  return sql.toLowerCase().match(/\w+/g) ?? [];
}

/**
 * Whether a write only keeps a record of the visit, or clears away what has expired. Only the names
 * of its table and columns say so.
 */
export function isBookkeeping({ writes, verb, sql }: Query): boolean {
  if (writes.length > 0 && writes.every((table) => records.test(table))) return true;
  if (verb === "delete") return /<|>/.test(sql) && !/[^<>!]=|\bin\b/i.test(sql);
  const assigned = [...sql.split(/\bwhere\b/i)[0]!.matchAll(/(\w+)\W*=/g)].map(([, name]) => name!);
  return (
    assigned.length > 0 &&
    assigned.every((name) => traces.test(name) || /^updated/i.test(name)) &&
    assigned.some((name) => traces.test(name))
  );
}

/** Whether a visitor proves a right to this command with a password or a token, as at a sign-in. */
export function takesSecret(command: CommandSummary, app: AppSummary): boolean {
  const { names, schemas } = command.inputs;
  const fields = schemas.flatMap(({ schema }) => schemaOf(schema, app.program)?.required() ?? []);
  const isAboutToken = ({ sql, verb }: Query): boolean =>
    wordsOf(verb === "select" ? (sql.split(/\bwhere\b/i)[1] ?? "") : sql).some((word) =>
      word.includes("token"),
    );
  return (
    [...names, ...fields].some((name) => secrets.test(name)) ||
    ownQueriesOf(command, app).some(isAboutToken)
  );
}
