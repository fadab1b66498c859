import { relative } from "node:path";
import { watchProject } from "../dev/watchProject";
import { findApp } from "../findApp";
import { paint } from "../paint";
import { stopSignal } from "../stopSignal";
import { CheckerProcess } from "./CheckerProcess";
import { reporterFor } from "./reporterFor";

/** Prints the findings and tsc's errors, and again after each change, until a signal comes. */
export async function watchCheck(root: string): Promise<number> {
  findApp(root);
  const stopped = stopSignal();
  const checker = new CheckerProcess(root);
  const report = reporterFor(checker, root);
  await watchProject(root, (files) => {
    process.stdout.write(`\n${paint("dim", `${relative(root, files[0]!)} changed. Checking`)}\n`);
    checker.hearOfDisk(files);
    report();
  });
  report();
  await stopped;
  checker.stop();
  return 0;
}
