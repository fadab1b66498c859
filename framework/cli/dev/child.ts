// A program: waits with the compiler loaded, and serves the app when `qframe dev` says so.
import { once } from "node:events";
import { exit } from "../exit";
import { explain } from "../explain";
import { enableTypeScript, runTool } from "../runTool";
import type { Report } from "./AppProcess";

function fail(error: unknown): void {
  const report: Report = { failure: explain(error, process.cwd()) };
  if (process.connected) process.send!(report, () => exit(1));
  else {
    process.stderr.write(`${report.failure}\n`);
    exit(1);
  }
}

async function main(): Promise<number> {
  await Promise.all([once(process, "message"), enableTypeScript()]);
  return runTool("serve", {});
}

// A signal to the whole group is the parent's to handle. It then disconnects.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
process.on("disconnect", () => setTimeout(exit, 2000, 1).unref());
process.on("uncaughtException", fail);
main().then(exit, fail);
