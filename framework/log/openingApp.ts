import { safeLogger, type Logger } from "./Logger";

const opening = new Set<Logger>();

/** Runs an app's `open()`. What that opens, such as a database, can ask for the app's log. */
export async function openWithLog(log: Logger, open: () => unknown): Promise<void> {
  opening.add(log);
  try {
    await open();
  } finally {
    opening.delete(log);
  }
}

/** The log of the app that began to open last, or the console, whose warnings stay out of a program's output. */
export function logOfOpeningApp(): Logger {
  return [...opening].at(-1) ?? safeLogger(console, {});
}

/** `qframe start` notes a signal here, for a wait in `open()` that begins after the signal came. */
export const pendingStop: { signal?: string } = {};
