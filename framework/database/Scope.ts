import { AsyncLocalStorage } from "node:async_hooks";
import type { CompiledQuery, DatabaseConnection, QueryResult, TransactionSettings } from "kysely";
import type { Engine } from "./Engine";
import type { Session } from "./Session";
import { isRead } from "./statements";
import { Turns } from "./Turns";

const running = new AsyncLocalStorage<Scope>();
let openScopes = 0;

/**
 * The time during which one callback holds a session: that of `transaction`, `db.transaction()` or
 * `db.connection()`. Kysely takes it for a connection.
 */
export class Scope implements DatabaseConnection {
  /** The scope in which this one was begun. It may be another database's. */
  readonly #outer = Scope.#innermost(() => true);
  /** A savepoint undoes all that is written while it is open, so it takes turns with writes. */
  readonly #turns = new Turns();
  /** The session's depth before this scope began anything. */
  readonly #depth: number;
  /** The scopes inside this one that are running or waiting. */
  #nested = 0;
  #open = true;

  /**
   * `joinable` says that queries on the database itself run in this scope, and not beside it.
   * `parent` is the scope whose turn this one has. No code runs in that of `db.startTransaction()`,
   * so it need not be the outer one.
   */
  constructor(
    readonly session: Session,
    readonly joinable: boolean,
    private readonly parent?: Scope,
  ) {
    this.#depth = session.depth;
  }

  /** The scope that the running code is in, for this database. */
  static current(engine: Engine): Scope | undefined {
    return Scope.#innermost((scope) => scope.session.engine === engine);
  }

  static #innermost(matches: (scope: Scope) => boolean): Scope | undefined {
    let scope = running.getStore();
    while (scope && !(scope.#open && matches(scope))) scope = scope.#outer;
    return scope;
  }

  /** Runs `work` in this scope, and rolls back what it has begun and not committed. */
  async run<T>(work: (scope: Scope) => Promise<T>): Promise<T> {
    openScopes++;
    try {
      return await running.run(this, work, this);
    } finally {
      this.close();
      // Before Node 24, a storage that is enabled adds to the cost of every promise.
      if (--openScopes === 0) running.disable();
      await this.#turns.take(() => this.session.rollBackTo(this.#depth));
    }
  }

  /** Runs `work` in a scope inside this one, when it is its turn. */
  nest<T>(work: (scope: Scope) => Promise<T>): Promise<T> {
    const target = this.#target;
    target.#nested++;
    return target.#turns.take(() =>
      new Scope(this.session, true, target).run(work).finally(() => target.#nested--),
    );
  }

  /** From now on, a query on the database runs outside this scope. */
  close(): void {
    this.#open = false;
  }

  /** Like `commit` and `rollBack`, it waits for the writes and savepoints begun in this scope. */
  begin(settings: TransactionSettings): Promise<void> {
    return this.#target.#turns.take(() => this.session.begin(settings));
  }

  commit(): Promise<void> {
    return this.#target.#turns.take(() => this.session.commit());
  }

  rollBack(): Promise<void> {
    return this.#target.#turns.take(() => this.session.rollBackTo(this.session.depth - 1));
  }

  executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
    const execute = () => this.session.execute(query) as Promise<QueryResult<R>>;
    const target = this.#target;
    // A read need not wait for a savepoint, whose work may well be waiting for that read.
    return target.#nested > 0 && isRead(query.sql) ? execute() : target.#turns.take(execute);
  }

  streamQuery<R>(query: CompiledQuery): AsyncIterableIterator<QueryResult<R>> {
    return this.session.stream(query) as AsyncIterableIterator<QueryResult<R>>;
  }

  /** This scope, unless the running code is in one inside it, which has the turn. */
  get #target(): Scope {
    const inner = Scope.#innermost((scope) => scope.session === this.session);
    return inner && inner.#isInside(this) ? inner : this;
  }

  #isInside(other: Scope): boolean {
    return this.parent !== undefined && (this.parent === other || this.parent.#isInside(other));
  }
}
