import { identitiesIn } from "../../domain/Identity";
import { requestIdentity } from "../../domain/paths";
import { partsOf, inputsOf } from "../../domain/values";
import { isKeyName } from "../../summaries/untrusted/StoredTexts";
import { runningOn, stageOn } from "../../libraries/qframe/requestState";
import { sessionIdentity } from "../../libraries/qframe/session";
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

/**
 * Whether a page only brings the rows that it shows up to date, as when it makes a visitor's
 * default settings. The request then chooses neither the row nor what goes into it.
 */
export function isUpkeep(query: Query, command: CommandSummary, app: AppSummary): boolean {
  const { verb, writes, parameters, effect } = query;
  const { outcomes, requiredParameters, inputs } = command;
  const isAboutOneRow = requiredParameters.length > 0 || [...inputs.names].some(isKeyName);
  if (verb === "delete" || parameters === 0 || isAboutOneRow || inputs.schemas.length > 0)
    return false;
  const showsPage =
    outcomes.length === 0 ||
    outcomes.some(({ answer, isRefusal }) => !isRefusal && answer?.kind === "view");
  const isRead = (table: string): boolean =>
    ownQueriesOf(command, app).some(({ isWrite, reads }) => !isWrite && reads.includes(table));
  if (!showsPage || !writes.every(isRead)) return false;
  const given = new Set([effect.query]);
  for (const one of given) {
    // The session says who the visitor is, which no link can choose.
    const parts = [...inputsOf(one), ...partsOf(one)].filter(
      ({ content }) => !identitiesIn(content.id).has(sessionIdentity),
    );
    for (const part of parts) given.add(part);
  }
  return ![...given].some(
    ({ content }) =>
      content.kind === "function" ||
      [...identitiesIn(content.id)].some((id) => id.kind === "parameter" || id === requestIdentity),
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
