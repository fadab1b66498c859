import { closeSync, openSync, readSync, statSync } from "node:fs";

interface Fingerprint {
  readonly hash: string;
  /** Differs once the file has been written or replaced. */
  readonly stamp: string;
  checkedAt: number;
}

/** The hashes of files' contents. A file is read again only when it has changed. */
export class Fingerprints {
  readonly #byFile = new Map<string, Fingerprint>();

  /** The hash, without asking the disk, if the file was looked at less than `ms` ago. */
  recent(file: string, ms: number): string | undefined {
    const known = this.#byFile.get(file);
    return known && performance.now() - known.checkedAt < ms ? known.hash : undefined;
  }

  /** The hash of the file as it is now. */
  current(file: string): string {
    const { ino, size, mtimeMs, ctimeMs } = statSync(file);
    const stamp = `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
    const known = this.#byFile.get(file);
    const hash = known?.stamp === stamp ? known.hash : hashOf(file);
    this.#byFile.set(file, { hash, stamp, checkedAt: performance.now() });
    return hash;
  }
}

function hashOf(file: string): string {
  const hash = (require("node:crypto") as typeof import("node:crypto")).createHash("sha256");
  const chunk = Buffer.allocUnsafe(2 ** 16);
  const descriptor = openSync(file, "r");
  try {
    for (let count; (count = readSync(descriptor, chunk)) > 0;)
      hash.update(chunk.subarray(0, count));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest("hex").slice(0, 12);
}
