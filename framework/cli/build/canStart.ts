import { spawnSync } from "node:child_process";
import { join } from "node:path";

/** Whether plain Node can load and wire a build with this copy of qframe. It prints why not. */
export function canStart(build: string, qframe: string): boolean {
  const trial = join(qframe, "lib", "cli", "build", "tryBuild.js");
  return spawnSync(process.execPath, [trial, build], { stdio: "inherit" }).status === 0;
}
