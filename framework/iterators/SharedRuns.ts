import { codeOf } from "../errors";
import type { Reader, Result } from "./Reader";

/**
 * Runs each query once at a time, so that a runaway on a busy page takes one reader and not all.
 * Callers that arrive during a run share the next one: this one may predate what they wrote.
 */
export class SharedRuns {
  private readonly runs = new Map<string, { current: Promise<Result>; next?: Promise<Result> }>();

  constructor(private readonly reader: Reader) {}

  run(select: string): Promise<Result> {
    const running = this.runs.get(select);
    if (!running) {
      const current = this.reader.read(select, "run").finally(() => this.runs.delete(select));
      this.runs.set(select, { current });
      return current;
    }
    return (running.next ??= running.current.then(
      () => this.run(select),
      (error) => {
        // Another try would keep these callers waiting past the time limit.
        if (codeOf(error) === "QF_ITERATOR_TIMEOUT") throw error;
        return this.run(select);
      },
    ));
  }
}
