import { statSync, watch, type FSWatcher } from "node:fs";
import { join } from "node:path";
import { codeOf, messageOf } from "../../errors";
import { listProject } from "../listProject";

/** An editor saves in several steps, and a tool may write many files. */
const settleMs = 30;

/**
 * Calls back with the files that were written, made or removed. Each folder is watched by itself:
 * a recursive watch would walk all of node_modules on Linux.
 */
export function watchProject(root: string, onChange: (files: string[]) => void): void {
  const watchers = new Map<string, { watcher: FSWatcher; identity: string }>();
  let timer: NodeJS.Timeout | undefined;
  let warned = false;
  let known = scan();

  function scan(): Map<string, string> {
    const { folders, files } = listProject(root);
    const identities = new Map(folders.map((folder) => [folder, stampOf(folder, true)]));
    for (const [folder, { watcher, identity }] of watchers) {
      if (identities.get(folder) === identity) continue;
      watcher.close();
      watchers.delete(folder);
    }
    for (const [folder, identity] of identities) if (!watchers.has(folder)) add(folder, identity);
    return new Map([...files, join(root, ".env")].map((file) => [file, stampOf(file)]));
  }

  function add(folder: string, identity: string): void {
    try {
      watchers.set(folder, { watcher: watch(folder, soon).on("error", soon), identity });
      // A file may have come between the listing and the watch.
      soon();
    } catch (error) {
      if (codeOf(error) === "ENOENT" || warned) return;
      warned = true;
      process.stderr.write(`Changes in ${folder} will go unseen: ${messageOf(error)}\n`);
    }
  }

  function soon(): void {
    timer ??= setTimeout(() => {
      timer = undefined;
      const before = known;
      known = scan();
      const all = new Set([...before.keys(), ...known.keys()]);
      const changed = [...all].filter((file) => before.get(file) !== known.get(file));
      if (changed.length > 0) onChange(changed);
    }, settleMs);
  }
}

/** Differs when a file has been written, or a folder has been replaced by another. */
function stampOf(path: string, isFolder = false): string {
  try {
    const { ino, birthtimeMs, mtimeMs, size } = statSync(path);
    return isFolder ? `${ino} ${birthtimeMs}` : `${ino} ${mtimeMs} ${size}`;
  } catch {
    return "";
  }
}
