/** Text to put at a position of some code. */
export type Insertion = readonly [position: number, text: string];

interface Span {
  readonly position: number;
  readonly offset: number;
  readonly length: number;
}

/**
 * Code that is made from a file's text, with the way between the two. An offset is a place in the
 * file, and a position is a place in the code.
 */
export class MappedCode {
  code = "";
  readonly #spans: Span[] = [];

  /** Adds code that the file does not have. */
  add(code: string): this {
    this.code += code;
    return this;
  }

  /** Adds the text that stands at `offset` in the file. */
  copy(text: string, offset: number): this {
    this.#spans.push({ position: this.code.length, offset, length: text.length });
    return this.add(text);
  }

  /** Added code counts as the end of the copied text before it. */
  offsetOf(position: number): number {
    const span = this.#spans.findLast((one) => one.position <= position) ?? this.#spans[0];
    return span ? span.offset + Math.max(0, Math.min(span.length, position - span.position)) : 0;
  }

  /** An offset outside the copied text, such as one in a view's HTML, has no position. */
  positionOf(offset: number): number | undefined {
    const span = this.#spans.findLast((one) => one.offset <= offset && one.length > 0);
    return span && offset <= span.offset + span.length
      ? span.position + offset - span.offset
      : undefined;
  }

  /** A copy with more code added, which maps to the same file. */
  withInsertions(insertions: readonly Insertion[]): MappedCode {
    const result = new MappedCode();
    const pending = insertions.toSorted(([a], [b]) => a - b);
    let done = 0;
    const advance = (end: number, span?: Span): void => {
      const take = (until: number): void => {
        const text = this.code.slice(done, until);
        if (span) result.copy(text, span.offset + done - span.position);
        else result.add(text);
        done = until;
      };
      while (pending[0] && pending[0][0] < end) {
        const [position, text] = pending.shift()!;
        take(position);
        result.add(text);
      }
      take(end);
    };
    for (const span of this.#spans) {
      advance(span.position);
      advance(span.position + span.length, span);
    }
    advance(Infinity);
    return result;
  }
}
