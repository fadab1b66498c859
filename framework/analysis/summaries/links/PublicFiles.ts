import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { isServerSource } from "../../../rules/isServerSource";
import type { ts } from "../../program/compiler";
import type { Form } from "../html/Link";
import { parseScript } from "../html/scripts";
import { hole, patternOf } from "./samples";

/** The files that an app serves as they are. */
export class PublicFiles {
  /** Each starts with a slash. */
  readonly paths: ReadonlySet<string>;
  /** The full names of the scripts that another web server would have run. They are not served. */
  readonly serverSources: readonly string[];
  #scripts: ts.SourceFile[] | undefined;

  constructor(private readonly folder: string) {
    const isFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory();
    const names = isFolder ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
    const paths = names
      .filter((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
      .map((name) => `/${name.replaceAll(sep, "/")}`);
    // Dot files are not served.
    const visible = paths.filter((path) => !/\/\.(?!well-known\/)/.test(path));
    this.paths = new Set(visible.filter((path) => !isServerSource(path)));
    this.serverSources = visible.filter(isServerSource).map((path) => join(folder, path));
  }

  /** The app's own scripts. A minified one is a library. */
  get scripts(): readonly ts.SourceFile[] {
    return (this.#scripts ??= [...this.paths]
      .filter((path) => /(?<!\.min)\.m?js$/.test(path))
      .map((path) => parseScript(readFileSync(join(this.folder, path), "utf8"))));
  }

  /** Whether a path, whose parts may be computed, can be that of a file. */
  has(segments: readonly string[]): boolean {
    const path = `/${segments.join("/")}`;
    const firstComputed = segments.findIndex((segment) => segment.includes(hole));
    if (firstComputed < 0) {
      return this.paths.has(path) || this.paths.has(`${path.replace(/\/$/, "")}/index.html`);
    }
    // A folder such as /uploads/ may be filled while the app runs.
    const fixed = segments.slice(0, firstComputed);
    if (fixed.length > 0 && existsSync(join(this.folder, ...fixed))) return true;
    const pattern = patternOf(path);
    return [...this.paths].some((file) => pattern.test(file));
  }
}

/** The scripts that may work on a form: those in its page, and the app's public ones. */
export function scriptsOf(form: Form, files: PublicFiles): ts.SourceFile[] {
  return [...form.scripts.map(parseScript), ...files.scripts];
}
