import { extname } from "node:path";
import { InvalidArgumentError } from "commander";

/** The value of `flow --out`. Any other kind of file may be a source, which must not be overwritten. */
export function parseFlowFile(file: string): string {
  if (/^\.(svg|mmd)$/i.test(extname(file))) return file;
  throw new InvalidArgumentError("Name a .svg or .mmd file.");
}
