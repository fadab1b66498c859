import { readFileSync } from "node:fs";
import { basename, join, posix, relative, resolve, sep } from "node:path";
import type { ts } from "ts-morph";
import type { Site } from "../../errors";
import { decodeText } from "../../routing/decodeText";
import { Template } from "../../view/Template";
import { ViewError } from "../../view/ViewError";
import type { ViewFolder } from "../../view/ViewFolder";
import type { Remark } from "../Finding";
import type { ViewModel } from "../Model";
import { flatten } from "../walk/texts";
import type { Sources, Value } from "../walk/Value";
import { translateView } from "./translateView";

/** Added to the name of a view's file, it names the view's code in the program. */
const suffix = ".view.js";

/** A view's code in the program, unless it does not compile. */
export function codeOfView(view: ViewModel, { program }: Sources): ts.SourceFile | undefined {
  return view.code && program.getSourceFile(view.file + suffix);
}

/** Every view of an app, found as the app itself finds them. */
export class Views {
  /** By file name. */
  readonly all = new Map<string, ViewModel>();
  /** Whether some view is chosen by a name that could not be worked out. */
  computed = false;
  readonly #located = new Map<string, ViewModel | undefined>();

  constructor(readonly folder: ViewFolder) {
    for (const name of folder.list()) {
      // A folder may be named like a view, and a link may lead nowhere.
      const file = folder.locate(name, "");
      if (file === join(folder.folder, `${name}.ejs`)) this.all.set(file, read(file, name));
    }
    // A file of another kind, such as `icon.svg`, is a view if a view includes it.
    for (const { file: from, text } of this.all.values()) {
      for (const [, name] of text.matchAll(/(?:include|layout)\s*\(\s*["'`]([^"'`]+\.\w+)["'`]/g)) {
        const file = folder.locate(name!, "", from);
        if (!file || this.all.has(file)) continue;
        this.all.set(file, read(file, relative(folder.folder, file).replaceAll(sep, "/")));
      }
    }
  }

  /** The code of each view, by the name that it has in the program. */
  modules(): Map<string, string> {
    const views = [...this.all.values()];
    return new Map(views.flatMap(({ file, code }) => (code ? [[file + suffix, code.source]] : [])));
  }

  find(name: string, language: string, from?: ViewModel): ViewModel | undefined {
    const key = [name, language, name.startsWith("/") ? "" : from?.file].join("\0");
    if (!this.#located.has(key)) {
      this.#located.set(key, this.all.get(this.folder.locate(name, language, from?.file) ?? ""));
    }
    return this.#located.get(key);
  }

  /** The view that a call of `include` or `layout` names, if there is one. */
  include(from: ViewModel, call: ts.Node, name: string, language: string): ViewModel[] {
    const view = this.find(name, language, from);
    const faults = from.includes.get(call) ?? new Set();
    from.includes.set(call, faults);
    if (!view && !this.folder.locate(name, language, from.file)) {
      faults.add(this.folder.explainMissing(name, from));
    }
    return view ? [view] : [];
  }

  /** The names of the views that a partly computed name, such as `"icons/" + kind`, can mean. */
  matching(from: ViewModel, { shape }: Value): string[] | undefined {
    if (shape.kind !== "text") return undefined;
    const given = flatten(shape.text, "\0").replace(/\.ejs$/, "");
    if (given.startsWith("\0")) return undefined;
    const path = posix.resolve("/", posix.dirname(from.name), given);
    const pattern = new RegExp(`^${path.replace(/[^\w\0]/g, "\\$&").replaceAll("\0", ".*")}$`);
    const names = [...this.all.values()]
      .map(({ name }) => `/${name}`)
      .filter((name) => pattern.test(name));
    if (names.length > 0) return names;
    // Files of other kinds are not listed. Any other name is missing, whatever fills it in.
    return /\.[^/]*$/.test(given) ? undefined : [given.replaceAll("\0", "…")];
  }

  viewOf(node: ts.Node): ViewModel | undefined {
    const { fileName } = node.getSourceFile();
    return fileName.endsWith(suffix)
      ? this.all.get(resolve(fileName.slice(0, -suffix.length)))
      : undefined;
  }

  bodyOf(view: ViewModel, sources: Sources): ts.Block | undefined {
    const file = codeOfView(view, sources);
    return (file?.statements[1] as ts.FunctionDeclaration | undefined)?.body;
  }

  siteAt({ file, text }: ViewModel, offset: number): Site {
    const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
    return { file, line: lines.length, column: lines.at(-1)!.length + 1 };
  }
}

function read(file: string, name: string): ViewModel {
  const text = decodeText(readFileSync(file));
  let fault: Remark | undefined;
  try {
    new Template(file, basename(file), text);
  } catch (error) {
    if (!(error instanceof ViewError)) throw error;
    fault = { site: error.site, code: "view-syntax", message: error.reason };
  }
  return {
    file,
    name,
    text,
    code: fault ? undefined : translateView(text),
    fault,
    reached: false,
    chosen: false,
    includes: new Map(),
    variables: new Map(),
    parameters: new Map(),
    misses: new Map(),
    reads: new Map(),
    unescaped: new Set(),
    escaped: new Set(),
    dropped: new Set(),
    bodiless: false,
    printed: new Set(),
  };
}
