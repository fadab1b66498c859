import { basename } from "node:path";

const pollMs = 200;

/**
 * Calls back if `npm start` or `npx` ran this program, and the shell between them ends. npm passes
 * SIGTERM to that shell, and some shells die of it without passing it on. The only trace of that
 * is a new parent, which Windows does not give.
 */
export function onShellEnd(callback: () => void): void {
  const script = process.env.npm_lifecycle_script ?? "";
  // Another program may hand the variable down, and a script's `&` is meant to outlive its shell.
  const namesThis = script.includes(basename(process.argv[1] ?? "qframe"));
  if (!namesThis || /(?<![&>])&(?!&)/.test(script)) return;
  const shell = process.ppid;
  const timer = setInterval(() => {
    if (process.ppid === shell) return;
    clearInterval(timer);
    callback();
  }, pollMs).unref();
}
