/** Ends the process once its output is out, whatever timers or sockets the app has left open. */
export function exit(code: number): void {
  process.exitCode = code;
  process.stdout.write("", () => process.stderr.write("", () => process.exit()));
}
