import { accessSync, constants } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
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

/** A loopback port that was free a moment ago. */
export async function freePort(): Promise<number> {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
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
