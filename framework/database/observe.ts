import { tracingChannel } from "node:diagnostics_channel";
import { performance } from "node:perf_hooks";
import { traceAsync } from "../log/events";
import type { Logger } from "../log/Logger";
import type { Eventually } from "../whenReady";
import type { Caller } from "./Caller";
import { excerptOf, withoutValues } from "./statements";

const slowMs = 500;

const channel = tracingChannel<unknown, { sql: string; engine: string }>("qframe.query");

/** Runs a statement, and tells the listeners of `qframe.query` if there are any. */
export function traced<T>(engine: string, sql: string, run: () => Eventually<T>): Eventually<T> {
  return channel.hasSubscribers
    ? traceAsync(channel, { sql: withoutValues(sql), engine }, run)
    : run();
}

/** A stream is traced from its start to its first row. The rest goes at the pace of its reader. */
export async function* tracedStream<T>(
  engine: string,
  sql: string,
  rows: AsyncIterable<T>,
): AsyncGenerator<T> {
  const iterator = rows[Symbol.asyncIterator]();
  try {
    let step = await traced(engine, sql, () => iterator.next());
    for (; !step.done; step = await iterator.next()) yield step.value;
  } finally {
    await iterator.return?.();
  }
}

/** What a database says about its statements: in their request's log, or else in the app's. */
export class StatementLog {
  constructor(private readonly appLog: Logger) {}

  /** `startedAt` is by `performance.now()`. */
  finished(sql: string, startedAt: number, caller: Caller | undefined): void {
    const ms = performance.now() - startedAt;
    if (ms >= slowMs)
      this.#warn(caller, { sql: excerptOf(sql), ms: Math.round(ms) }, "A query was slow");
  }

  unknownOutcome(sql: string, reason: string, caller: Caller | undefined): void {
    const message = `The outcome of a write is unknown: it had been sent when ${reason}`;
    this.#warn(caller, { sql: excerptOf(sql), outcome: "unknown" }, message);
  }

  #warn(caller: Caller | undefined, details: object, message: string): void {
    (caller?.request.log ?? this.appLog).warn(details, message);
  }
}
