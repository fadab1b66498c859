import { isUtf8 } from "node:buffer";
import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import { messageOf } from "../../errors";
import { paint } from "../paint";
import { refusal } from "./refusal";

interface Change {
  /** What the file held, if there was one. */
  readonly before: Buffer | undefined;
  readonly after: Buffer;
}

/** All that a generator will do to an app. No file is touched before `apply()`. */
export class Changes {
  readonly #changes = new Map<string, Change>();
  readonly #clashes: string[] = [];
  readonly #tasks: string[] = [];

  constructor(readonly root: string) {}

  labelOf(file: string): string {
    return relative(this.root, file).replaceAll(sep, "/");
  }

  has(file: string): boolean {
    return this.#changes.has(file) || existsSync(file);
  }

  /** A file's text with the changes so far, and without a byte-order mark. */
  read(file: string): string {
    const bytes = this.#changes.get(file)?.after ?? readFileSync(file);
    return bytes.toString(encodingOf(bytes)).replace(/^\uFEFF/, "");
  }

  create(file: string, text: string): void {
    if (this.has(file)) this.clash(`${this.labelOf(file)} exists already.`);
    else this.#changes.set(file, { before: undefined, after: Buffer.from(text) });
  }

  /** Gives a file a new text, in the encoding and with the line ends that it has. */
  edit(file: string, text: string): void {
    if (text === this.read(file)) return;
    const change = this.#changes.get(file);
    const bytes = change?.after ?? readFileSync(file);
    const encoding = encodingOf(bytes);
    const old = bytes.toString(encoding);
    const usesCrlf = old.includes("\r\n") && !/(?<!\r)\n/.test(old);
    const mark = old.startsWith("\uFEFF") ? "\uFEFF" : "";
    const after = Buffer.from(mark + (usesCrlf ? text.replace(/\r?\n/g, "\r\n") : text), encoding);
    this.#changes.set(file, { before: change ? change.before : bytes, after });
  }

  /** Records a reason to change nothing. */
  clash(reason: string): void {
    this.#clashes.push(reason);
  }

  /** Records what the user must do or know, with the lines that they need. */
  tell(task: string, lines: readonly string[] = []): void {
    const indented = lines.flatMap((line) => line.split("\n")).map((line) => `  ${line}`.trimEnd());
    this.#tasks.push([task, ...indented].join("\n"));
  }

  /** Makes all changes or none, and gives the report of them. */
  apply({ dryRun }: { dryRun: boolean }): string {
    if (this.#clashes.length > 0) throw refusal(this.#clashes.join("\n"));
    if (!dryRun) this.#write();
    const [wrote, edited] = dryRun ? ["would write", "would edit "] : ["wrote ", "edited"];
    const lines = this.#sorted().map(([file, { before }]) => {
      const verb = before ? paint("yellow", edited) : paint("green", wrote);
      return `  ${verb}  ${this.labelOf(file)}`;
    });
    const ending = dryRun ? ["This was a dry run, so nothing was written."] : [];
    return `${[lines.join("\n"), ...this.#tasks, ...ending].join("\n\n")}\n`;
  }

  /** New files come first, so that a disk is most likely to fill before an old one is touched. */
  #sorted(): [string, Change][] {
    return [...this.#changes].sort(
      ([a, x], [b, y]) => Number(!!x.before) - Number(!!y.before) || (a < b ? -1 : 1),
    );
  }

  #write(): void {
    const undo: (() => void)[] = [];
    for (const [file, { before, after }] of this.#sorted()) {
      try {
        const folder = mkdirSync(dirname(file), { recursive: true });
        if (folder !== undefined) undo.push(() => rmSync(folder, { recursive: true }));
        const handle = openSync(file, before ? "w" : "wx");
        // The file is empty now, so a write that fails, as on a full disk, must be undone too.
        undo.push(() => (before ? writeFileSync(file, before) : rmSync(file)));
        try {
          writeFileSync(handle, after);
        } finally {
          closeSync(handle);
        }
      } catch (error) {
        for (const step of undo.reverse()) step();
        throw refusal(`Cannot write ${this.labelOf(file)}: ${messageOf(error)}.`);
      }
    }
  }
}

/** Latin-1 stands for any encoding of one byte a letter: it gives each byte back as it was. */
function encodingOf(bytes: Buffer): BufferEncoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf16le";
  return isUtf8(bytes) ? "utf8" : "latin1";
}
