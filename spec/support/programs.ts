import { once } from "node:events";
import { accessSync, constants } from "node:fs";
import { createServer } from "node:net";
import { delimiter, join } from "node:path";

/** The full path of the first of these programs that is installed. */
export function findProgram(...names: string[]): string | undefined {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  const paths = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return paths.find((path) => {
    try {
      accessSync(path, constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/**
 * `describe`, if the program is installed. Otherwise the suite is skipped with a notice,
 * or fails under CI=true.
 */
export function describeWith(names: string[], debianPackage: string) {
  return (title: string, suite: () => void) => {
    if (findProgram(...names)) return describe(title, suite);
    const remedy = `needs ${names[0]}. Get it with: apt-get install ${debianPackage}`;
    if (process.env.CI === "true") {
      return test(title, () => {
        throw new Error(`"${title}" ${remedy}`);
      });
    }
    process.stderr.write(`\n*** SKIPPED: "${title}" ${remedy}\n\n`);
    describe.skip(title, suite);
  };
}

/** Each worker has ports of its own, below those that the system gives out for port 0. */
const portsPerWorker = 1000;
const firstPort = 11_000 + (Number(process.env.JEST_WORKER_ID ?? 0) % 20) * portsPerWorker;
let portsGiven = process.pid;

/** A loopback port that is free, and that nothing else will take before the caller does. */
export async function freePort(): Promise<number> {
  for (let tried = 0; tried < portsPerWorker; tried++) {
    const port = firstPort + (portsGiven++ % portsPerWorker);
    const server = createServer().listen(port, "127.0.0.1");
    if (!(await once(server, "listening").catch(() => false))) continue;
    await once(server.close(), "close");
    return port;
  }
  throw new Error(`No port from ${firstPort} on is free.`);
}

/** Polls until `probe` gives something truthy without throwing. */
export async function waitFor<T>(what: string, probe: () => T | Promise<T>, limitMs = 60_000) {
  const end = Date.now() + limitMs;
  for (let cause: unknown; ; await new Promise((resolve) => setTimeout(resolve, 25))) {
    try {
      const result = await probe();
      if (result) return result;
    } catch (error) {
      cause = error;
    }
    if (Date.now() > end) throw new Error(`Gave up waiting for ${what}`, { cause });
  }
}
