import { messageOf } from "../errors";
import { formatEntry, type Level } from "./formatEntry";

/** This much may wait for a slow reader of standard output. Further entries are dropped. */
const maxWaitingBytes = 8 * 2 ** 20;

/** How many entries were dropped since the last one that was written. */
let lost = 0;
/** Whether a write has failed since then, and may have left half a line. */
let torn = false;
let warned = false;
let watching = false;

/**
 * Writes an entry to standard output. It never throws, waits or piles up memory, because a full disk
 * or a stuck reader must not stop the site. What it has to drop is counted, and reported later.
 */
export function writeEntry(level: Level, details: object, message?: string): void {
  if (!watching) watch();
  if (process.stdout.writableLength > maxWaitingBytes) return lose(1, "nothing reads it");
  write(formatEntry(level, details, message), 1);
}

function watch(): void {
  watching = true;
  // Without a listener, a write that fails is an uncaught error.
  process.stdout.on("error", () => {}).on("drain", () => lost > 0 && write("", 0));
}

function write(text: string, entries: number): void {
  const earlier = lost;
  const notice = earlier > 0 ? formatEntry("warn", { lost }, "Entries of the log were lost") : "";
  const start = torn ? "\n" : "";
  lost = 0;
  torn = false;
  process.stdout.write(start + notice + text, (error) => {
    if (!error) return;
    torn = true;
    lose(earlier + entries, messageOf(error));
  });
}

function lose(entries: number, reason: string): void {
  lost += entries;
  if (warned) return;
  warned = true;
  const message = `The log is losing entries, because standard output takes none: ${reason}`;
  process.stderr.on("error", () => {}).write(formatEntry("error", {}, message));
}
