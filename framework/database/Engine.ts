import type {
  CompiledQuery,
  DatabaseIntrospector,
  DialectAdapter,
  Kysely,
  QueryCompiler,
  QueryResult,
  TransactionSettings,
} from "kysely";
import type { Eventually } from "../whenReady";
import type { Caller } from "./Caller";

export type Result = QueryResult<unknown>;

/** What SQLite and MySQL each provide. `caller` is absent outside a request. */
export interface Engine {
  readonly name: "sqlite" | "mysql";
  readonly adapter: DialectAdapter;
  createQueryCompiler(): QueryCompiler;
  createIntrospector(db: Kysely<unknown>): DatabaseIntrospector;
  /**
   * Runs one statement by itself. `holding` says that the code which asks has reserved a connection
   * already, and will not give it back before it has its answer.
   */
  execute(query: CompiledQuery, caller: Caller | undefined, holding: boolean): Eventually<Result>;
  /** Reads rows at the pace of their reader, and holds up no other statement meanwhile. */
  stream(query: CompiledQuery, caller: Caller | undefined): AsyncIterable<Result>;
  /** A connection that nobody else uses until it is released. */
  reserve(caller: Caller | undefined, holding: boolean): Promise<Connection>;
  close(): Promise<void>;
}

/** A reserved connection, which takes one call at a time. */
export interface Connection {
  readonly inTransaction: boolean;
  execute(query: CompiledQuery): Promise<Result>;
  stream(query: CompiledQuery): AsyncIterable<Result>;
  begin(settings: TransactionSettings): Promise<void>;
  /** Ends a savepoint, and keeps or undoes what was written since it began. */
  endSavepoint(name: string, keep: boolean): Promise<void>;
  /** Whether the failure of this statement made the database roll its transaction back. */
  wasRolledBackBy(query: CompiledQuery): Promise<boolean>;
  release(): void;
  /** Stops what is running, rolls back, and releases. */
  abandon(): void;
}

export function closedError(): Error {
  return new Error("The database is closed.");
}
