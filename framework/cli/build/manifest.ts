import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { manifestName } from "../../controller/appRoot";
import { appFileIn, buildFolder } from "../findApp";

/** The files and folders that a build was made from, each with its time and a hash. */
type Manifest = Record<string, [mtimeMs: number, hash: string]>;

/** Records in `out` what the sources are now. */
export function writeManifest(root: string, out: string, sources: Iterable<string>): void {
  const manifest: Manifest = {};
  for (const path of sources) {
    manifest[relative(root, path).replaceAll(sep, "/")] = [statSync(path).mtimeMs, hashOf(path)];
  }
  writeFileSync(join(out, manifestName), JSON.stringify(manifest));
}

/** A source that has changed since the build. A server may have the build without any sources. */
export function changedSource(root: string): string | undefined {
  if (!appFileIn(root)) return undefined;
  try {
    const text = readFileSync(join(root, buildFolder, manifestName), "utf8");
    return Object.entries(JSON.parse(text) as Manifest).find(([name, [mtimeMs, hash]]) => {
      const stats = statSync(join(root, name), { throwIfNoEntry: false });
      // A copy to a server gives every file a new time, so the content decides.
      return !stats || (stats.mtimeMs !== mtimeMs && hashOf(join(root, name)) !== hash);
    })?.[0];
  } catch {
    // This is only advice, and must not keep a server from starting.
    return undefined;
  }
}

function hashOf(path: string): string {
  const { createHash } = require("node:crypto") as typeof import("node:crypto");
  const content = statSync(path).isDirectory()
    ? readdirSync(path)
        .filter((name) => !name.startsWith("."))
        .sort()
        .join("/")
    : readFileSync(path);
  return createHash("sha256").update(content).digest("base64url");
}
