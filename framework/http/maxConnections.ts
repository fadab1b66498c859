import { readdirSync, readFileSync } from "node:fs";

/** Kept free for database connections, and for modules that are loaded when first needed. */
const spareFiles = 12;

/**
 * How many connections fit under the process's limit on open files, if each also opens one file.
 * With none left, a session, an upload or an error page would fail. Only Linux tells the limit.
 */
export function maxConnections(): number {
  try {
    const limit = /^Max open files +(\d+)/m.exec(readFileSync("/proc/self/limits", "latin1"));
    const free = Number(limit![1]) - readdirSync("/proc/self/fd").length - spareFiles;
    return Math.max(1, Math.floor(free / 2));
  } catch {
    return Infinity;
  }
}
