import { verbOf } from "../../../database/statements";
import type { EffectOf } from "../../domain/model";
import { isWrite } from "../../libraries/kysely/isWrite";
import { chainOf, termOf, type Term } from "../../libraries/kysely/Term";
import type { AppProgram } from "../../program/AppProgram";
import type { ts } from "../../program/compiler";
import type { Database } from "./Database";
import { missingTableIn, Scratch, type Prepared } from "./Scratch";
import { Spelling, statementsOf, type Statement } from "./statementsOf";

/** One statement that a call can send to a database, and what SQLite makes of it. */
export interface Query extends Statement, Prepared {
  readonly effect: EffectOf<"query">;
  readonly term: Term;
  /** Where the query begins. */
  readonly node: ts.Node;
  /** Its first keyword, in lower case. */
  readonly verb: string;
  readonly isWrite: boolean;
  /** The database whose schema it was prepared against. Without one, `error` means nothing. */
  readonly database: Database | undefined;
}

let blank: Scratch | undefined;
const plainSpelling = [new Spelling(undefined)];

/** These statements are not prepared. Some are for MySQL, and a pragma could change the scratch database. */
const otherVerbs =
  /^(create|alter|drop|pragma|vacuum|analyze|attach|detach|reindex|begin|commit|rollback|savepoint|release|explain|set|show|describe|call|lock|unlock|truncate|optimize|start|)$/;

/** An app may have several databases, so a query is checked against the one that it fits best. */
export function queriesOf(
  effect: EffectOf<"query">,
  databases: readonly Database[],
  app: AppProgram,
): Query[] {
  const term = termOf(effect.query)!;
  const node = chainOf(term).calls[0]?.node ?? effect.node;
  const common = { effect, term, node, isWrite: isWrite(effect) };
  const each = (databases.length > 0 ? databases : [undefined]).map((database) =>
    statementsOf(term, database?.spellings ?? plainSpelling, app).map((attempts) =>
      attempts.map((statement): Query => {
        const verb = verbOf(statement.sql);
        const prepared = otherVerbs.test(verb)
          ? { reads: [], writes: [], columns: [] }
          : (database?.scratch ?? (blank ??= new Scratch([]))).prepare(
              statement.sql,
              statement.parameters,
            );
        return {
          ...common,
          ...statement,
          ...prepared,
          verb,
          database: database?.gap ? undefined : database,
        };
      }),
    ),
  );
  return each[0]!.flatMap((_, pick) =>
    each
      .flatMap((picks) => picks[pick]!)
      .sort((a, b) => rankOf(a) - rankOf(b))
      .slice(0, 1),
  );
}

/** How early SQLite gave up on a statement. */
function rankOf({ error, database }: Query): number {
  if (!error) return 0;
  if (/syntax error|incomplete input/.test(error)) return database ? 4 : 5;
  if (missingTableIn(error)) return database ? 2 : 3;
  return 1;
}
