import { dirname, join, relative, sep } from "node:path";
import type { ViewFolder } from "../../view/ViewFolder";
import { ts } from "./compiler";
import { nodesIn } from "./syntax";
import { readView, type View } from "./View";
import { isViewVariable } from "./viewNames";
import type { Workspace } from "./Workspace";

/** Every view of an app, found as the server finds them. */
export class ViewFiles {
  /** By file name. */
  readonly all = new Map<string, View>();
  readonly #located = new Map<string, string | undefined>();

  constructor(
    readonly folder: ViewFolder,
    private readonly workspace: Workspace,
  ) {
    for (const name of folder.list()) {
      // A folder may be named like a view, and a link may lead nowhere.
      const file = folder.locate(name, "");
      if (file === join(folder.folder, `${name}.ejs`)) this.#read(file, name);
    }
    for (const view of this.all.values()) this.#readOtherKinds(view);
  }

  /** Reads one of the views again, after its text has changed. */
  reread({ file, name }: View): void {
    this.#readOtherKinds(this.#read(file, name));
  }

  /** The file that a name stands for, in a condition or else in an include of `from`. */
  locate(name: string, language: string, from?: View): string | undefined {
    const key = [name, language, from && dirname(from.file)].join("\0");
    if (!this.#located.has(key)) {
      this.#located.set(key, this.folder.locate(name, language, from?.file));
    }
    return this.#located.get(key);
  }

  find(name: string, language: string, from?: View): View | undefined {
    return this.all.get(this.locate(name, language, from) ?? "");
  }

  #read(file: string, name: string): View {
    const text = this.workspace.textOf(file) ?? "";
    const view = readView(file, name, text, this.folder.hasCompiled(file, text));
    this.all.set(file, view);
    return view;
  }

  /** A file of another kind, such as `icon.svg`, is a view if a view includes it. */
  #readOtherKinds(view: View): void {
    for (const call of view.code ? nodesIn(view.code.body, ts.isCallExpression) : []) {
      const [name] = call.arguments;
      const includes = ["include", "layout"].some((one) => isViewVariable(call.expression, one));
      if (!includes || !name || !ts.isStringLiteralLike(name) || !name.text.includes(".")) continue;
      const file = this.locate(name.text, "", view);
      if (!file || this.all.has(file)) continue;
      this.#read(file, relative(this.folder.folder, file).replaceAll(sep, "/"));
    }
  }
}
