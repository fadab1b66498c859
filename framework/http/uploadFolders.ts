import { lstatSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { codeOf } from "../errors";

/** A folder that nothing has changed for this long is abandoned, whichever process made it. */
const abandonedMs = 24 * 3_600_000;
const folderName = /^qframe-upload-(.+)-(\d+)-\w{6}$/;

let ownScope: string | undefined;

/** Names the host and the PID namespace: containers may share a folder, and each has its own ids. */
function pidScope(): string {
  if (ownScope !== undefined) return ownScope;
  let namespace = "";
  try {
    namespace = readlinkSync("/proc/self/ns/pid");
  } catch {
    // Only Linux has such namespaces.
  }
  return (ownScope = `${hostname()}.${namespace}`.replace(/[^\w.]/g, ""));
}

/** What `mkdtemp` takes to make a folder whose name says which process it belongs to. */
export function uploadFolderPrefix(): string {
  return join(tmpdir(), `qframe-upload-${pidScope()}-${process.pid}-`);
}

/** Removes the uploads that killed processes left behind, and returns the number of their folders. */
export function removeAbandonedUploads(): number {
  let removed = 0;
  for (const name of attempt(() => readdirSync(tmpdir())) ?? []) {
    const [, itsScope, pid] = folderName.exec(name) ?? [];
    if (itsScope === undefined) continue;
    const folder = join(tmpdir(), name);
    attempt(() => {
      if (!isAbandoned(folder, itsScope, Number(pid))) return;
      rmSync(folder, { recursive: true });
      removed++;
    });
  }
  return removed;
}

function isAbandoned(folder: string, itsScope: string, pid: number): boolean {
  const stats = lstatSync(folder);
  if (!stats.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) return false;
  const times = readdirSync(folder).map((name) => lstatSync(join(folder, name)).mtimeMs);
  const unchangedMs = Date.now() - Math.max(stats.mtimeMs, ...times);
  if (unchangedMs > abandonedMs) return true;
  if (itsScope !== pidScope()) return false;
  // In a container, a new process often gets the id of the one before it.
  return pid === process.pid ? unchangedMs > process.uptime() * 1000 : !isAlive(pid);
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

/** The folder is shared, so anything in it may be closed to this process, or go at any moment. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
