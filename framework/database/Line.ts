interface Place<T> {
  readonly item: T;
  before: Place<T> | undefined;
  after: Place<T> | undefined;
}

/**
 * Items in the order of their coming, which may leave from anywhere. A `Set` would do, but under
 * load V8 keeps its outgrown tables, and with them each request that was in one, until a full
 * collection. That doubled the CPU time of a page.
 */
export class Line<T> {
  #head: Place<T> | undefined;
  #tail: Place<T> | undefined;

  get first(): T | undefined {
    return this.#head?.item;
  }

  /** Returns the function that takes the item out again. Call it once. */
  add(item: T): () => void {
    const place: Place<T> = { item, before: this.#tail, after: undefined };
    if (this.#tail) this.#tail.after = place;
    else this.#head = place;
    this.#tail = place;
    return () => {
      const { before, after } = place;
      if (before) before.after = after;
      else this.#head = after;
      if (after) after.before = before;
      else this.#tail = before;
      place.before = place.after = undefined;
    };
  }
}
