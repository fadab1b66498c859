import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, extname, join, relative, resolve, sep } from "node:path";
import { findMisspelling, suggest, DispatchException, type Remedy } from "../errors";
import { decodeText } from "../routing/decodeText";
import { Template } from "./Template";

/** What views need to know about their app. */
export interface ViewOptions {
  readonly root: string;
  /** Read a view afresh for each page. */
  readonly dev: boolean;
  readonly languages: readonly string[];
}

/** A name may come from a request, and many names can mean one file. */
const maxNames = 10_000;
const maxNameLength = 256;

/** Finds and compiles the views of one folder, each once, and never one outside it. */
export class ViewFolder {
  readonly folder: string;
  readonly #options: ViewOptions;
  readonly #byFile = new Map<string, Template>();
  /** By language, then by the view that asks, then by the name as asked for. */
  readonly #byName = new Map<string, Map<Template | undefined, Map<string, Template | null>>>();
  #nameCount = 0;

  constructor(folder: string, options: ViewOptions) {
    this.folder = resolve(options.root, folder);
    this.#options = options;
  }

  /** Called before each page. */
  refresh(): void {
    if (!this.#options.dev) return;
    this.#byFile.clear();
    this.#byName.clear();
  }

  /** The view, or a `DispatchException`. A name without a leading slash is looked for beside `from`. */
  get(name: string, language: string, from?: Template): Template {
    const template = this.find(name, language, from);
    if (template) return template;
    throw new DispatchException(this.explainMissing(name, from), "QF_MISSING_VIEW");
  }

  find(name: string, language: string, from?: Template): Template | undefined {
    const known = this.#byName.get(language)?.get(from)?.get(name);
    if (known !== undefined) return known ?? undefined;

    const file = this.locate(name, language, from?.file);
    const template = file === undefined ? undefined : this.#compile(file);
    if (name.length > maxNameLength) return template;
    if (++this.#nameCount > maxNames) {
      this.#byName.clear();
      this.#nameCount = 0;
    }
    const askers = this.#byName.get(language) ?? new Map();
    this.#byName.set(language, askers);
    askers.set(from, (askers.get(from) ?? new Map()).set(name, template ?? null));
    return template;
  }

  /** The file of a view: `main.de-AT.ejs`, else `main.de.ejs`, else `main.ejs`. */
  locate(name: string, language: string, fromFile?: string): string | undefined {
    const stem = this.#stemOf(name, fromFile);
    const parts = this.#options.languages.length > 0 ? language.split("-") : [];
    for (let count = parts.length; count >= 0; count--) {
      const file = `${stem}${count > 0 ? "." : ""}${parts.slice(0, count).join("-")}.ejs`;
      if (this.#holds(file)) return file;
    }
    // As in `ejs`, an include may name a file of another kind, such as `icon.svg`.
    const otherKind = fromFile !== undefined && !["", ".ejs"].includes(extname(name));
    return otherKind && this.#holds(stem) ? stem : undefined;
  }

  /** Whether this text of a file has been compiled without an error. */
  hasCompiled(file: string, text: string): boolean {
    return this.#byFile.get(file)?.text === text;
  }

  /** Every view's name, with forward slashes and without `.ejs`. */
  list(): string[] {
    try {
      return readdirSync(this.folder, { recursive: true, encoding: "utf8" })
        .filter((file) => file.endsWith(".ejs"))
        .map((file) => file.slice(0, -".ejs".length).replaceAll(sep, "/"))
        .sort();
    } catch {
      return [];
    }
  }

  explainMissing(name: string, from?: Pick<Template, "file">): string {
    const stem = this.#stemOf(name, from?.file);
    if (!stem.startsWith(this.folder + sep)) {
      return `The view "${name}" is outside ${this.#label(this.folder)}/.`;
    }
    const hint = suggest(this.remedyForMissing(name, from).misspelling);
    return `The view "${name}" does not exist: there is no ${this.#label(stem)}.ejs.${hint}`;
  }

  remedyForMissing(name: string, from?: Pick<Template, "file">): Remedy {
    const stem = this.#stemOf(name, from?.file);
    if (!stem.startsWith(this.folder + sep)) return {};
    const misspelling = findMisspelling(
      relative(this.folder, stem).replaceAll(sep, "/"),
      this.list(),
    );
    return { misspelling, missingView: `${stem}.ejs` };
  }

  #stemOf(name: string, fromFile: string | undefined): string {
    const beside = fromFile !== undefined && !name.startsWith("/");
    return join(beside ? dirname(fromFile) : this.folder, name.replace(/\.ejs$/, ""));
  }

  #holds(file: string): boolean {
    try {
      return (
        file.startsWith(this.folder + sep) &&
        statSync(file, { throwIfNoEntry: false })?.isFile() === true &&
        realpathSync(file).startsWith(realpathSync(this.folder) + sep)
      );
    } catch {
      return false;
    }
  }

  #compile(file: string): Template {
    let template = this.#byFile.get(file);
    if (!template) {
      template = new Template(file, this.#label(file), decodeText(readFileSync(file)));
      if (this.#byFile.size < maxNames) this.#byFile.set(file, template);
    }
    return template;
  }

  #label(file: string): string {
    return relative(this.#options.root, file).replaceAll(sep, "/");
  }
}
