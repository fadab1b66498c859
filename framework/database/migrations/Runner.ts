import { messageOf, QframeError } from "../../errors";

/** One migration, up or down. */
export interface Step {
  readonly name: string;
  /** Runs the migration's own code. */
  change(): Promise<void>;
  /** Writes into the history that it has run, or has been undone. */
  record(): Promise<void>;
}

/** How an engine runs migrations, on one connection. After a failure the database is closed. */
export interface Runner {
  /** Takes the lock on this database's migrations, unless another process has it. */
  tryLock(): Promise<boolean>;
  /** The migrations that stopped after part of them was committed, each with what is known of that. */
  unfinished(): Promise<Map<string, string>>;
  /** Takes a migration off the list of the unfinished. */
  forget(name: string): Promise<void>;
  run(step: Step): Promise<void>;
  /** Commits what is left, and gives the lock back. */
  finish(): Promise<void>;
}

export function migrationFailure(subject: string, cause: unknown, advice = ""): QframeError {
  const message = `${subject} failed: ${messageOf(cause)}${advice}`;
  return new QframeError("QF_MIGRATION_FAILED", message, { cause });
}

export function adviceOnUnfinished(whatRan: string): string {
  return (
    `${whatRan}\nA start does not run it again, since that could change data twice. Undo that part, ` +
    'or change the migration so that it is safe to repeat, and then run "qframe migrate".'
  );
}
