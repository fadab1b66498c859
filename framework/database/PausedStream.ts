import { Turns } from "./Turns";

/** Rows that are fetched as their reader asks for them, until their connection is needed back. */
export class PausedStream<T> implements AsyncIterable<T> {
  /** Whether its reader has neither reached the end nor left. */
  isOpen = true;
  readonly #turns = new Turns();
  /** The rows that `readRest` has fetched, last first. */
  #rest: T[] = [];
  #failure: { error: unknown } | undefined;

  constructor(private readonly source: AsyncGenerator<T>) {}

  /** Fetches all that is left. A failure is kept for the reader. */
  readRest(): Promise<void> {
    return this.#turns.take(async () => {
      const rows: T[] = [];
      try {
        for await (const row of this.source) rows.push(row);
      } catch (error) {
        this.#failure = { error };
      }
      this.#rest = rows.reverse().concat(this.#rest);
    });
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    try {
      for (;;) {
        const step = await this.#turns.take(() => this.source.next());
        if (step.done) break;
        yield step.value;
      }
      while (this.#rest.length > 0) yield this.#rest.pop()!;
      if (this.#failure) throw this.#failure.error;
    } finally {
      this.isOpen = false;
      await this.#turns.take(() => this.source.return(undefined));
    }
  }
}
