// A program: keeps a checker of the app in the working directory, and answers its parent.
import { on } from "node:events";
import { exit } from "../exit";
import { explain } from "../explain";
import { runTool } from "../runTool";
import type { Order, Reply } from "./messages";

/** The orders that come while the compiler is still loading wait in this stream. */
const orders = on(process, "message");

function fail(error: unknown): void {
  const reply: Reply = { kind: "failure", message: explain(error, process.cwd()) };
  process.send!(reply, () => exit(1));
}

// A signal to the whole group is the parent's to handle.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
process.on("disconnect", () => process.exit());
// What the app has set going as it loaded may fail later, which says nothing about the check.
process.on("uncaughtException", (error) => {
  process.stderr.write(`${explain(error, process.cwd())}\n`);
});
runTool("keepChecking", { orders: orders as AsyncIterable<[Order]> }).then(exit, fail);
