import { fromByteString, type ByteString } from "../http/messages";

/** A view's output, in the pieces that filled the buffer. A layout prints it without decoding it. */
export class Rendered {
  constructor(readonly pieces: readonly ByteString[]) {}

  /** V8 copies the pieces together only when the string is read, which `length` does not do. */
  get bytes(): ByteString {
    let bytes = "";
    for (const piece of this.pieces) bytes += piece;
    return bytes;
  }

  toString(): string {
    return fromByteString(this.bytes);
  }
}

/** The text between a view's tags, encoded once. */
export class Literal {
  readonly bytes: Uint8Array;
  /** The same bytes four at a time, with the last word filled up. */
  readonly words: Int32Array;

  constructor(text: string) {
    this.bytes = new TextEncoder().encode(text);
    const padded = Buffer.concat([this.bytes, Buffer.alloc(3)]);
    this.words = Int32Array.from({ length: padded.length >> 2 }, (_, i) =>
      padded.readInt32LE(4 * i),
    );
  }
}

const size = 2 ** 16;
/**
 * All pages share it. As a constant it is faster to write to than a buffer in a field. The three
 * bytes more are for the filling of a literal's last word.
 */
const buffer = Buffer.allocUnsafeSlow(size + 3);
const view = new DataView(buffer.buffer);
/** The most bytes that one UTF-16 unit becomes: `&#34;`. */
const maxExpansion = 5;
const maxPiece = Math.floor(size / maxExpansion);
/** U+FFFD, which stands for half a surrogate pair. */
const replacement: ByteString = "\xef\xbf\xbd";

/** What `ejs` escapes, and how, by character code. */
const escapes = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;" };
const entities = Array.from({ length: 0x80 }, (_, code) =>
  new TextEncoder().encode(escapes[String.fromCharCode(code) as "&"] ?? ""),
);
const entityLengths = Uint8Array.from(entities, (entity) => entity.length);

/** The unfinished outputs. The last one has the buffer. A view that calls `render` opens a second. */
const open: Output[] = [];

/** Collects a page as UTF-8. Escaping and encoding happen in one pass, with no strings between. */
export class Output {
  /** What has left the buffer to make room, and how much that is. */
  readonly #spilled: ByteString[] = [];
  #spilledLength = 0;
  /** How much of the buffer is in use. */
  #at = 0;
  /** Half a surrogate pair that ended a write, and where. The next write may bring the other half. */
  #high = 0;
  #highEnd = -1;

  /** Plain text has nothing to escape. */
  constructor(private readonly escapes = true) {
    if (open.length > 0) open.at(-1)!.#spill();
    open.push(this);
  }

  /** The number of bytes so far. */
  get length(): number {
    return this.#spilledLength + this.#at;
  }

  literal({ bytes, words }: Literal): void {
    const count = bytes.length;
    const at = this.#at;
    if (at + count > size) return this.#append(Buffer.from(bytes).toString("latin1"));
    // A call into the runtime costs more than a short loop.
    if (count > 64) buffer.set(bytes, at);
    else for (let i = 0; i < words.length; i++) view.setInt32(at + 4 * i, words[i]!, true);
    this.#at = at + count;
  }

  /** `<%= value %>` */
  escaped(value: unknown): void {
    if (typeof value === "string") this.#write(value, this.escapes);
    else if (value !== undefined && value !== null) this.#write(String(value), this.escapes);
  }

  /** `<%- value %>` */
  raw(value: unknown): void {
    if (value instanceof Rendered) for (const piece of value.pieces) this.#append(piece);
    else if (value !== undefined && value !== null) this.#write("" + (value as string), false);
  }

  /** Removes and returns what was written since `length` was `start`. */
  take(start: number): Rendered {
    const taken = new Rendered(this.#cut(start));
    if (start === 0 || (taken.bytes.charCodeAt(0) & 0xc0) !== 0x80) return taken;
    // The cut parts a surrogate pair, so each side is a lone half again.
    this.#cut(start - 3);
    this.#append(replacement);
    return new Rendered([replacement, taken.bytes.slice(1)]);
  }

  /** Gives up the buffer. This output then counts as overfull, so that a later write throws in `#spill`. */
  release(): void {
    open.pop();
    this.#at = size + 1;
  }

  #cut(start: number): ByteString[] {
    const from = Math.max(0, start - this.#spilledLength);
    const taken = [buffer.toString("latin1", from, this.#at)];
    this.#at = from;
    while (this.#spilledLength > start) {
      const piece = this.#spilled.pop()!;
      const kept = Math.max(0, start - (this.#spilledLength -= piece.length));
      this.#append(piece.slice(0, kept));
      taken.push(piece.slice(kept));
    }
    if (this.#highEnd > start) this.#highEnd = -1;
    return taken.reverse();
  }

  #spill(): void {
    if (this.#at === 0) return;
    if (this.#at > size) throw new Error("A function that prints has outlived its page");
    this.#spilled.push(buffer.toString("latin1", 0, this.#at));
    this.#spilledLength += this.#at;
    this.#at = 0;
  }

  #append(bytes: ByteString): void {
    if (bytes === "") return;
    this.#spill();
    this.#spilled.push(bytes);
    this.#spilledLength += bytes.length;
  }

  #write(text: string, escape: boolean): void {
    const count = text.length;
    if (this.#at + count * maxExpansion > size) return this.#writeInPieces(text, escape);
    // Most text is plain ASCII, which goes four characters at a time.
    const at = this.#at;
    let i = 0;
    for (; i + 4 <= count; i += 4) {
      const a = text.charCodeAt(i);
      const b = text.charCodeAt(i + 1);
      const c = text.charCodeAt(i + 2);
      const d = text.charCodeAt(i + 3);
      if ((a | b | c | d) > 0x7f) break;
      if (entityLengths[a]! | entityLengths[b]! | entityLengths[c]! | entityLengths[d]!) break;
      view.setInt32(at + i, a | (b << 8) | (c << 16) | (d << 24), true);
    }
    this.#at = this.#encode(text, i, at + i, escape);
  }

  #writeInPieces(text: string, escape: boolean): void {
    for (let i = 0; i < text.length; i += maxPiece) {
      this.#spill();
      this.#write(text.slice(i, i + maxPiece), escape);
    }
  }

  /** Writes the rest of a text that fits the buffer, and returns where it ends. */
  #encode(text: string, from: number, at: number, escape: boolean): number {
    for (let i = from; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code < 0x80 && entityLengths[code] === 0) buffer[at++] = code;
      else if (code < 0x80) {
        const entity = entities[code]!;
        if (escape) for (let j = 0; j < entity.length; j++) buffer[at++] = entity[j]!;
        else buffer[at++] = code;
      } else if (code < 0x800) {
        buffer[at++] = 0xc0 | (code >> 6);
        buffer[at++] = 0x80 | (code & 0x3f);
      } else if (code < 0xd800 || code > 0xdfff) {
        buffer[at++] = 0xe0 | (code >> 12);
        buffer[at++] = 0x80 | ((code >> 6) & 0x3f);
        buffer[at++] = 0x80 | (code & 0x3f);
      } else at = this.#surrogate(code, at);
    }
    return at;
  }

  /** A lone half is U+FFFD, until the other half follows it and the pair takes its place. */
  #surrogate(code: number, at: number): number {
    if (code >= 0xdc00 && this.#spilledLength + at === this.#highEnd) {
      if (at > 0) at -= 3;
      else this.#cut(this.#highEnd - 3);
      const point = 0x10000 + ((this.#high - 0xd800) << 10) + (code - 0xdc00);
      buffer[at] = 0xf0 | (point >> 18);
      buffer[at + 1] = 0x80 | ((point >> 12) & 0x3f);
      buffer[at + 2] = 0x80 | ((point >> 6) & 0x3f);
      buffer[at + 3] = 0x80 | (point & 0x3f);
      return at + 4;
    }
    for (let i = 0; i < 3; i++) buffer[at++] = replacement.charCodeAt(i);
    if (code < 0xdc00) {
      this.#high = code;
      this.#highEnd = this.#spilledLength + at;
    }
    return at;
  }
}
