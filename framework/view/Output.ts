import { fromByteString, type ByteString } from "../http/messages";

/** A view's output on its way into a layout, which need not decode it just to print it. */
export class Rendered {
  constructor(readonly bytes: ByteString) {}

  toString(): string {
    return fromByteString(this.bytes);
  }
}

const firstSize = 2 ** 16;
/** A buffer that grew past this is not kept for the next page. */
const maxSpareSize = 2 ** 22;
/** The most bytes that one UTF-16 unit becomes: `&#34;`. */
const maxExpansion = 5;

let spare: Buffer | undefined;

/** Collects a page as UTF-8. Escaping and encoding happen in one pass, with no strings between. */
export class Output {
  #bytes: Buffer;
  length = 0;
  /** Half a surrogate pair that ended a write, and where. The next write may bring the other half. */
  #high = 0;
  #highEnd = -1;

  constructor() {
    this.#bytes = spare ?? Buffer.allocUnsafeSlow(firstSize);
    spare = undefined;
  }

  /** The text between a view's tags. */
  literal(text: Uint8Array): void {
    const count = text.length;
    const bytes = this.#reserve(count);
    const at = this.length;
    // A call into the runtime costs more than a short loop.
    if (count > 24) bytes.set(text, at);
    else for (let i = 0; i < count; i++) bytes[at + i] = text[i]!;
    this.length = at + count;
  }

  /** `<%= value %>` */
  escaped(value: unknown): void {
    if (typeof value === "string") this.#write(value, true);
    else if (value !== undefined && value !== null) this.#write(String(value), true);
  }

  /** `<%- value %>` */
  raw(value: unknown): void {
    if (value instanceof Rendered) {
      this.length += this.#reserve(value.bytes.length).write(value.bytes, this.length, "latin1");
    } else if (value !== undefined && value !== null) this.#write("" + (value as string), false);
  }

  /** Removes and returns what was written since `length` was `start`. */
  take(start: number): ByteString {
    const taken = this.#bytes.toString("latin1", start, this.length);
    this.length = start;
    if (this.#highEnd > start) this.#highEnd = -1;
    return taken;
  }

  /** Hands the buffer on to the next page. */
  release(): void {
    if (this.#bytes.length <= maxSpareSize) spare = this.#bytes;
  }

  #reserve(count: number): Buffer {
    if (this.length + count > this.#bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(this.#bytes.length * 2, this.length + count));
      this.#bytes.copy(larger, 0, 0, this.length);
      this.#bytes = larger;
    }
    return this.#bytes;
  }

  #write(text: string, escape: boolean): void {
    const count = text.length;
    const bytes = this.#reserve(count * maxExpansion);
    let at = this.length;
    for (let i = 0; i < count; i++) {
      const code = text.charCodeAt(i);
      if (code < 0x80) {
        if (code > 0x3e || !escape || special[code] === 0) bytes[at++] = code;
        else {
          const entity = entities[code]!;
          for (let j = 0; j < entity.length; j++) bytes[at++] = entity[j]!;
        }
      } else if (code < 0x800) {
        bytes[at++] = 0xc0 | (code >> 6);
        bytes[at++] = 0x80 | (code & 0x3f);
      } else if (code < 0xd800 || code > 0xdfff) {
        bytes[at++] = 0xe0 | (code >> 12);
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
        bytes[at++] = 0x80 | (code & 0x3f);
      } else at = this.#surrogate(code, at);
    }
    this.length = at;
  }

  /** A lone half is U+FFFD, until the other half follows it and the pair takes its place. */
  #surrogate(code: number, at: number): number {
    const bytes = this.#bytes;
    if (code >= 0xdc00 && at === this.#highEnd) {
      const point = 0x10000 + ((this.#high - 0xd800) << 10) + (code - 0xdc00);
      bytes[at - 3] = 0xf0 | (point >> 18);
      bytes[at - 2] = 0x80 | ((point >> 12) & 0x3f);
      bytes[at - 1] = 0x80 | ((point >> 6) & 0x3f);
      bytes[at] = 0x80 | (point & 0x3f);
      return at + 1;
    }
    bytes[at] = 0xef;
    bytes[at + 1] = 0xbf;
    bytes[at + 2] = 0xbd;
    if (code < 0xdc00) {
      this.#high = code;
      this.#highEnd = at + 3;
    }
    return at + 3;
  }
}

/** What `ejs` escapes, and how, by character code. */
const escapes = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;" };
const entities = Array.from({ length: 0x3f }, (_, code) =>
  new TextEncoder().encode(escapes[String.fromCharCode(code) as "&"] ?? ""),
);
const special = Uint8Array.from(entities, (entity) => entity.length);
