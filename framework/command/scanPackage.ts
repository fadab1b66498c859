import { readdirSync, statSync } from "node:fs";
import { join, parse } from "node:path";
import { codeOf, messageOf, sitesIn, type Problem, type Site } from "../errors";
import type { CommandClass } from "./Command";
import { loadModule } from "./loadModule";

/** What was found in some packages. */
export interface Scan {
  /** Each command, with its file. */
  readonly files: Map<CommandClass, string>;
  /** By lower-case name, the files of commands that were passed over for not being named after them. */
  readonly misnamed: Map<string, string>;
  readonly problems: Problem[];
}

/** A name with another dot is a spec, a declaration or the like. */
const sourceFile = /^[^.]+\.[cm]?[jt]s$/;
const otherFolder = /^(\..*|node_modules|__\w+__)$/;
/** What compilers call `export default class extends Command`. */
const anonymous = /^(|_?default(_\d+)?|\w+_default|exports)$/;

/** Loads the modules in a folder, and adds their commands to `scan`. */
export async function scanPackage(
  folder: string,
  site: () => Site | undefined,
  scan: Scan,
): Promise<void> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    const message = `The package ${folder} is not a folder.`;
    scan.problems.push({ code: "QF_BAD_COMMAND", message, site: site() });
    return;
  }
  for (const file of sourcesIn(folder)) {
    try {
      take(await loadModule(file), file, scan);
    } catch (error) {
      scan.problems.push(loadProblem(file, error));
    }
  }
}

function sourcesIn(folder: string): string[] {
  const names = readdirSync(folder).sort();
  const all = new Set(names);
  // A compiler may have put its output beside the source. Then only one of the two is loaded.
  const canLoadTs =
    ".ts" in (require.extensions ?? {}) || typeof require.extensions?.[".js"] !== "function";
  return names.flatMap((name) => {
    const path = join(folder, name);
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
      return otherFolder.test(name) ? [] : sourcesIn(path);
    }
    const preferred = name.replace(/[jt]s$/, canLoadTs ? "ts" : "js");
    return sourceFile.test(name) && (preferred === name || !all.has(preferred)) ? [path] : [];
  });
}

function take(exports: Record<string, unknown>, file: string, scan: Scan): void {
  const stem = parse(file).name;
  for (const [exported, value] of Object.entries(exports)) {
    if (!hasDoExecute(value)) continue;
    const namedAfterFile = (name: string): boolean =>
      name.normalize().toLowerCase() === stem.normalize().toLowerCase();
    if (anonymous.test(value.name) && (exported === "default" || namedAfterFile(exported))) {
      Object.defineProperty(value, "name", { value: stem });
    }
    if (namedAfterFile(value.name)) scan.files.set(value, scan.files.get(value) ?? file);
    else scan.misnamed.set(value.name.toLowerCase(), file);
  }
}

export function hasDoExecute(value: unknown): value is CommandClass {
  const prototype = typeof value === "function" && (value.prototype as { doExecute?: unknown });
  return typeof (prototype || undefined)?.doExecute === "function";
}

function loadProblem(file: string, error: unknown): Problem {
  const reason =
    codeOf(error) === "ERR_UNKNOWN_FILE_EXTENSION"
      ? 'Node cannot run TypeScript. Use "qframe dev", or "qframe build" and "qframe start".'
      : messageOf(error);
  const inFile = sitesIn((error as Error | undefined)?.stack).find((site) => site.file === file);
  const site = inFile ?? { file, line: 1, column: 1 };
  return { code: "QF_BAD_COMMAND", message: `Cannot load this file: ${reason}`, site };
}
