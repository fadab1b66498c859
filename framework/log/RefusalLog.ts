import type { Logger } from "./Logger";

/** A rule gets at most one entry in this time. */
const periodMs = 10_000;

/** Logs what the server turns away, at a rate that a flood cannot raise. */
export class RefusalLog {
  readonly #log: Logger;
  /** For each rule that has refused lately, the refusals that are not in the log yet. */
  readonly #unlogged = new Map<string, { count: number; timer: NodeJS.Timeout }>();

  constructor(log: Logger) {
    this.#log = log;
  }

  /** A rule's first refusal is logged at once, with its details. Those that follow are counted. */
  add(rule: string, details: () => object): void {
    const recent = this.#unlogged.get(rule);
    if (recent) return void recent.count++;
    const timer = setInterval(() => this.#sumUp(rule) || this.#forget(rule), periodMs).unref();
    this.#unlogged.set(rule, { count: 0, timer });
    this.#log.warn({ ...details(), rule, count: 1 }, "Refused");
  }

  /** Logs what has been counted so far. */
  flush(): void {
    for (const rule of this.#unlogged.keys()) {
      this.#sumUp(rule);
      this.#forget(rule);
    }
  }

  /** Returns whether there was anything to log. */
  #sumUp(rule: string): boolean {
    const recent = this.#unlogged.get(rule)!;
    const { count } = recent;
    recent.count = 0;
    if (count > 0) this.#log.warn({ rule, count }, "Refused");
    return count > 0;
  }

  #forget(rule: string): void {
    clearInterval(this.#unlogged.get(rule)!.timer);
    this.#unlogged.delete(rule);
  }
}
