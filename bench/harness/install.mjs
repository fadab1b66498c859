import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const bench = fileURLToPath(new URL("..", import.meta.url));
const root = join(bench, "..");

/** Installs the peers if need be, and builds qframe into their node_modules. */
export function install() {
  const run = (program, args, cwd) => execFileSync(program, args, { cwd, stdio: ["ignore", 2, 2] });
  if (!existsSync(join(bench, "node_modules", "fastify"))) run("npm", ["ci"], bench);
  const target = join(bench, "node_modules", "qframe");
  rmSync(target, { recursive: true, force: true });
  const lib = join(target, "lib");
  // With the record of the usual build, tsc would take these files for written already.
  const output = ["--outDir", lib, "--tsBuildInfoFile", join(lib, ".tsbuildinfo")];
  run("npx", ["tsc", "-p", "tsconfig.lib.json", "--noCheck", ...output], root);
  copyFileSync(join(root, "package.json"), join(target, "package.json"));
}
