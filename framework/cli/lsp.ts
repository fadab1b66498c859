import { serveEditor } from "../lsp/serveEditor";
import { watchProject } from "./dev/watchProject";
import { findApp } from "./findApp";
import { CheckerProcess } from "./watch/CheckerProcess";

/** Serves an editor on standard input and output. The protocol's library ends the process. */
export function lsp(): Promise<never> {
  serveEditor(process.stdin, process.stdout, async (root, onDiskChange) => {
    findApp(root);
    await watchProject(root, onDiskChange);
    return new CheckerProcess(root);
  });
  // Without a listener, a signal would end this process and leave a busy checker running.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit());
  return new Promise(() => {});
}
