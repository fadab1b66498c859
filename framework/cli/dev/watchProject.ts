import { join, normalize } from "node:path";
import { watch } from "chokidar";
import { messageOf } from "../../errors";
import { belongsToProject } from "../listProject";

/** An editor saves in several steps, and a tool may write many files. */
const settleMs = 30;

/** Calls back with the files that were written, made or removed. It resolves once it is watching. */
export function watchProject(root: string, onChange: (files: string[]) => void): Promise<void> {
  const changed = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  const isWatched = (path: string): boolean =>
    path === root || path === join(root, ".env") || belongsToProject(root, path);

  const watcher = watch(root, {
    ignoreInitial: true,
    ignored: (path) => !isWatched(normalize(path)),
    // Without this, chokidar drops a write that follows another within 50 ms.
    awaitWriteFinish: { stabilityThreshold: settleMs, pollInterval: 10 },
  });
  watcher.on("all", (event, file) => {
    if (event === "addDir" || event === "unlinkDir") return;
    changed.add(file);
    timer ??= setTimeout(() => {
      const files = [...changed];
      changed.clear();
      timer = undefined;
      onChange(files);
    }, settleMs);
  });
  // One cause, such as the system's limit on watches, fails for many files.
  watcher.on("error", () => {});
  watcher.once("error", (error) => {
    process.stderr.write(`Some changes will go unseen: ${messageOf(error)}\n`);
  });
  return new Promise((resolve) => watcher.once("ready", resolve));
}
