/** Lets tasks run one at a time, in the order of their coming. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();
  #unfinished = 0;

  get isIdle(): boolean {
    return this.#unfinished === 0;
  }

  /** Starts `task` at once if no other is running or waiting. */
  take<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#unfinished++ === 0 ? task() : this.#last.then(task);
    this.#last = result.then(this.#finish, this.#finish);
    return result;
  }

  readonly #finish = (): void => void this.#unfinished--;
}
