import { readdirSync, statSync } from "node:fs";
import { join, parse } from "node:path";
import { codeOf, messageOf, sitesIn, type Problem, type Site } from "../errors";
import { Command, type CommandClass } from "./Command";
import { loadModule } from "./loadModule";

/** What was found in some packages. */
export interface Scan {
  /** Each command, with its file. */
  readonly files: Map<CommandClass, string>;
  /** By lower-case name, why a class or file of that name gave no command. `why` takes the path to show. */
  readonly passedOver: Map<string, { file: string; why: (label: string) => string }>;
  /** Every subclass of `Command` that a module exports, base classes too. */
  readonly exported: Set<object>;
  /** Those of them that have the name of their module's file. */
  readonly namedAfterFile: Set<object>;
  readonly problems: Problem[];
}

export function emptyScan(): Scan {
  return {
    files: new Map(),
    passedOver: new Map(),
    exported: new Set(),
    namedAfterFile: new Set(),
    problems: [],
  };
}

/** A name with another dot is a spec, a declaration or the like. */
const sourceFile = /^[^.]+\.[cm]?[jt]s$/;
const otherFolder = /^(\..*|node_modules|__\w+__)$/;
/** What compilers call `export default class extends Command`. */
export const anonymousClassName = /^(|_?default(_\d+)?|\w+_default|exports)$/;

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
      addExports(await loadModule(file), file, scan);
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

function addExports(loaded: Record<string, unknown>, file: string, scan: Scan): void {
  const stem = parse(file).name;
  const namedAfterFile = (name: string): boolean =>
    name.normalize().toLowerCase() === stem.normalize().toLowerCase();
  const passOver = (name: string, why: (label: string) => string): void =>
    void scan.passedOver.set(name.toLowerCase(), { file, why });

  if (!scan.passedOver.has(stem.toLowerCase())) {
    passOver(stem, (label) => `${label} exports no class of that name.`);
  }
  for (const [exported, value] of Object.entries(loaded)) {
    if (typeof value !== "function") continue;
    const { name } = value;
    const takesFileName =
      anonymousClassName.test(name) && (exported === "default" || namedAfterFile(exported));
    if (value.prototype instanceof Command) scan.exported.add(value);
    if (takesFileName || namedAfterFile(name)) scan.namedAfterFile.add(value);
    if (!hasDoExecute(value)) {
      if (!takesFileName && !namedAfterFile(name)) continue;
      passOver(stem, (label) => `The class ${stem} in ${label} has no doExecute method.`);
    } else if (takesFileName || namedAfterFile(name)) {
      if (takesFileName) Object.defineProperty(value, "name", { value: stem });
      scan.files.set(value, scan.files.get(value) ?? file);
    } else {
      const rule = "a file and its command need the same name. Rename one of them.";
      passOver(stem, (label) => `${label} exports the class ${name}, but ${rule}`);
      passOver(name, (label) => `${label} exports it, but a file must be named after its command.`);
    }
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
