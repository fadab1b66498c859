/** How long a server waits for its last output, and then again for the listeners of `exit`. */
const graceMs = 1000;

/** Ends the process once its output is out, whatever timers or sockets the app has left open. */
export function exit(code: number): void {
  process.exitCode = code;
  afterOutput(() => process.exit());
}

/** Ends a server even if nothing reads its output, because its port is closed already. */
export function exitSoon(code: number): Promise<never> {
  return new Promise(() => {
    setTimeout(exitNow, graceMs, code);
    afterOutput(() => exitNow(code));
  });
}

/** Ends the process even if a listener of `exit` never returns, as pino's does on a full disk. */
export function exitNow(code: number): void {
  try {
    if (process.listenerCount("exit") === 0) return;
    const { runInThisContext } = require("node:vm") as typeof import("node:vm");
    runInThisContext(`process.exit(${code})`, { timeout: graceMs });
  } finally {
    // Node calls the listeners only once.
    process.exit(code);
  }
}

function afterOutput(then: () => void): void {
  process.stdout.write("", () => process.stderr.write("", then));
}
