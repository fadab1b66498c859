import {
  DefaultQueryExecutor,
  type CompiledQuery,
  type ConnectionProvider,
  type KyselyPlugin,
  type QueryCompiler,
  type QueryResult,
} from "kysely";
import { QframeError } from "../errors";
import { isPromise } from "../whenReady";
import { Caller } from "./Caller";
import type { Engine } from "./Engine";
import { traced, tracedStream } from "./observe";
import { Scope } from "./Scope";
import { Session } from "./Session";
import { isRead } from "./statements";
import { watchPlainTransaction } from "./watchPlainTransaction";

/** Sends each of Kysely's queries where it belongs: into the running transaction, or out by itself. */
export class Executor extends DefaultQueryExecutor {
  /** `bound` is the one connection of what `db.transaction()` or `db.connection()` hands out. */
  constructor(
    private readonly engine: Engine,
    private readonly compiler: QueryCompiler,
    plugins: readonly KyselyPlugin[],
    readonly bound?: ConnectionProvider,
  ) {
    const unbound: ConnectionProvider = { provideConnection: (work) => hold(engine, false, work) };
    super(compiler, engine.adapter, bound ?? unbound, [...plugins]);
  }

  override async executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
    const { engine, bound } = this;
    const scope = bound ? undefined : scopeOf(engine);
    let result: QueryResult<unknown>;
    if (bound) {
      // Kysely's turn ends once the query has its place, since it may wait for a savepoint's queries.
      const [answer] = await bound.provideConnection(async (it) => [it.executeQuery(query)]);
      result = await answer!;
    } else if (scope?.joinable) result = await scope.executeQuery(query);
    else {
      const caller = Caller.current();
      const answer = traced(engine.name, query.sql, () => engine.execute(query, caller, !!scope));
      result = isPromise(answer) ? await answer : answer;
      if (query.query.kind !== "SelectQueryNode" && !isRead(query.sql)) {
        watchPlainTransaction(engine, query.sql, caller);
        caller?.noteWrite();
      }
    }
    return (this.plugins.length > 0 ? this.#transform(result, query) : result) as QueryResult<R>;
  }

  override async *stream<R>(query: CompiledQuery): AsyncIterableIterator<QueryResult<R>> {
    for await (const result of await this.#streamOf(query)) {
      yield (await this.#transform(result, query)) as QueryResult<R>;
    }
  }

  /** Runs `work` with a connection that the queries made inside it join. */
  holdJoinable<T>(work: (scope: Scope) => Promise<T>): Promise<T> {
    return hold(this.engine, true, work);
  }

  override withConnectionProvider(bound: ConnectionProvider): Executor {
    return new Executor(this.engine, this.compiler, this.plugins, bound);
  }

  override withPlugin(plugin: KyselyPlugin): Executor {
    return this.withPlugins([plugin]);
  }

  override withPlugins(plugins: readonly KyselyPlugin[]): Executor {
    return this.#with([...this.plugins, ...plugins]);
  }

  override withPluginAtFront(plugin: KyselyPlugin): Executor {
    return this.#with([plugin, ...this.plugins]);
  }

  override withoutPlugins(): Executor {
    return this.#with([]);
  }

  #with(plugins: readonly KyselyPlugin[]): Executor {
    return new Executor(this.engine, this.compiler, plugins, this.bound);
  }

  async #streamOf(query: CompiledQuery): Promise<AsyncIterable<QueryResult<unknown>>> {
    // Kysely would keep its turn at the connection, and a query in the loop would wait for ever.
    if (this.bound) return this.bound.provideConnection(async (it) => it.streamQuery(query, 1));
    const { engine } = this;
    const scope = scopeOf(engine);
    if (scope?.joinable) return scope.streamQuery(query);
    return tracedStream(engine.name, query.sql, engine.stream(query, Caller.current()));
  }

  async #transform(
    rows: QueryResult<unknown>,
    { queryId }: CompiledQuery,
  ): Promise<QueryResult<unknown>> {
    let result = rows as QueryResult<Record<string, unknown>>;
    for (const plugin of this.plugins) result = await plugin.transformResult({ result, queryId });
    return result;
  }
}

/** Runs `work` with a connection of its own, or in its turn at that of the running transaction. */
async function hold<T>(
  engine: Engine,
  joinable: boolean,
  work: (scope: Scope) => Promise<T>,
): Promise<T> {
  const outer = scopeOf(engine);
  if (outer?.joinable) return outer.nest(work);
  const caller = Caller.current();
  const session = new Session(engine, await engine.reserve(caller, outer !== undefined), caller);
  try {
    return await new Scope(session, joinable).run(work);
  } finally {
    await session.release();
  }
}

/** The scope of the running code. SQLite has one writer, so no query can run beside a scope. */
function scopeOf(engine: Engine): Scope | undefined {
  const scope = Scope.current(engine);
  if (!scope || scope.joinable || engine.name !== "sqlite") return scope;
  throw new QframeError(
    "QF_TRANSACTION",
    "A query on db was made inside db.transaction() or db.connection(), and would wait for ever " +
      "for the connection. Make it on the callback's argument, or use transaction(db, work) from " +
      "qframe/database, which every query on db joins.",
  );
}
