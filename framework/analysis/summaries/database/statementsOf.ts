import { CamelCasePlugin, DummyDriver, Kysely, SqliteAdapter, SqliteIntrospector } from "kysely";
import { SqliteQueryCompiler, type CamelCasePluginOptions, type RawBuilder } from "kysely";
import { termsIn, type Term } from "../../libraries/kysely/Term";
import type { AppProgram } from "../../program/AppProgram";
import type { ts } from "../../program/compiler";
import { Replay } from "./Replay";
import { filler } from "./Scratch";

/** The SQL of a query. `Replay` says what its flags mean. */
export interface Statement {
  readonly sql: string;
  readonly parameters: number;
  readonly isPartial: boolean;
  readonly hasGuess: boolean;
  readonly list: ts.Node | undefined;
}

/** In double quotes, SQLite could take a wrong name for a text. */
class Compiler extends SqliteQueryCompiler {
  protected override getLeftIdentifierWrapper = (): string => "`";
  protected override getRightIdentifierWrapper = (): string => "`";
}

/** How an app's names become the database's: as they are, or through `CamelCasePlugin`. */
export class Spelling {
  readonly db: Kysely<unknown>;

  constructor(readonly camelCase: CamelCasePluginOptions | undefined) {
    const dialect = {
      createDriver: () => new DummyDriver(),
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new Compiler(),
      createIntrospector: (db: Kysely<unknown>) => new SqliteIntrospector(db),
    };
    this.db = new Kysely({ dialect, plugins: camelCase ? [new CamelCasePlugin(camelCase)] : [] });
  }

  /** The database's name for a table or a column. */
  stored(name: string): string {
    return this.camelCase ? new Names(this.camelCase).snakeCase(name) : name;
  }

  /** The property of a row that holds a column. */
  read(name: string): string {
    return this.camelCase ? new Names(this.camelCase).camelCase(name) : name;
  }
}

class Names extends CamelCasePlugin {
  override snakeCase(name: string): string {
    return super.snakeCase(name);
  }

  override camelCase(name: string): string {
    return super.camelCase(name);
  }
}

/**
 * The statements that a term can stand for: one for each name that a type lists. Each comes as a
 * list of attempts, of which one must be right.
 */
export function statementsOf(
  term: Term,
  spellings: readonly Spelling[],
  app: AppProgram,
): Statement[][] {
  const choices = termsIn(term).flatMap((one) => (one.kind === "choice" ? one.parts.length : []));
  const attempt = (pick: number, text: string, { db }: Spelling): Statement[] => {
    const replay = new Replay(db, app, pick, text);
    try {
      const { sql, parameters } = (replay.build(term) as RawBuilder<unknown>).compile(db);
      // Two choices may depend on each other.
      const isPartial = replay.isPartial || choices.length > 1;
      const { hasGuess, list } = replay;
      return [{ sql, parameters: parameters.length, isPartial, hasGuess, list }];
    } catch {
      return [];
    }
  };
  return Array.from({ length: Math.max(1, ...choices) }, (_, pick) =>
    spellings.flatMap((spelling) => {
      const first = attempt(pick, filler, spelling);
      return first[0]?.isPartial ? [...first, ...attempt(pick, "", spelling)] : first;
    }),
  );
}
