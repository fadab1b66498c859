#!/usr/bin/env node
import { parseArgs } from "node:util";
import { exit } from "./exit";
import { parsePort } from "./parsePort";
import { runTool } from "./runTool";
import type { ListenOptions } from "../http/listenOn";

/** The options of a well-formed `start`. A server need not load commander and carry it for life. */
function optionsOfStart([tool, ...args]: string[]): ListenOptions | undefined {
  if (tool !== "start") return undefined;
  try {
    const options = { port: { type: "string" }, host: { type: "string" } } as const;
    const { port, host } = parseArgs({ args, options }).values;
    return { port: port === undefined ? undefined : parsePort(port), host };
  } catch {
    return undefined;
  }
}

function main(args: string[]): Promise<number> {
  const options = optionsOfStart(args);
  if (options) return runTool("start", options);
  return (require("./runProgram") as typeof import("./runProgram")).runProgram(args);
}

/** Node ends with code 0 when nothing is left to wait for, which cron or systemd would take for success. */
function failIfStuck(): void {
  process.stderr.write("The app is waiting for a promise that nothing can settle any more.\n");
  exit(1);
}

// The language server ends this way when its editor has gone.
if (process.argv[2] !== "lsp") process.once("beforeExit", failIfStuck);

main(process.argv.slice(2)).then(exit, (error) => {
  const { explain } = require("./explain") as typeof import("./explain");
  process.stderr.write(`${explain(error, process.cwd())}\n`);
  exit(1);
});
