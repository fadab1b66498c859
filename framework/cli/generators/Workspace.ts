import { extname, join, resolve, sep } from "node:path";
import type { SourceFile } from "ts-morph";
import { wire, type Wiring } from "../../controller/wire";
import type { App } from "../findApp";
import { loadApp } from "../loadApp";
import { packageOf } from "./appSyntax";
import { Changes } from "./Changes";
import { refusal } from "./refusal";
import { Sources } from "./Sources";

/** The app that a generator works on: how it is wired, its code, and the changes so far. */
export class Workspace {
  readonly changes: Changes;
  readonly sources: Sources;
  readonly appSource: SourceFile;
  /** The interface of the app's tables. An app that has one already may have it anywhere. */
  tables: { readonly file: string; readonly name: string };
  readonly #folders: ReadonlyMap<string, string>;

  private constructor(
    readonly app: App,
    readonly wiring: Wiring,
  ) {
    this.changes = new Changes(app.root);
    this.sources = new Sources(this.changes, app.file);
    this.appSource = this.sources.get(app.file);
    this.tables = { file: join(app.root, "facade", "Tables.ts"), name: "Tables" };
    this.#folders = new Map([
      ["my_commands", packageOf(this.appSource, wiring)],
      ["views", wiring.views.folder],
      ["public", resolve(app.root, wiring.settings.publicDir)],
    ]);
  }

  static async open(app: App): Promise<Workspace> {
    if (!extname(app.file).endsWith("ts")) {
      throw refusal("qframe add writes TypeScript, so it needs an app whose own file is app.ts.");
    }
    return new Workspace(app, await wire(await loadApp(app), { root: app.root }));
  }

  /** Where this app keeps what the starter would keep at `path`. */
  fileOf(path: string): string {
    if (path === "app.ts") return this.app.file;
    if (path === "facade/Tables.ts") return this.tables.file;
    const [first = "", ...rest] = path.split("/");
    return join(this.#folders.get(first) ?? join(this.app.root, first), ...rest);
  }

  /** Whether `guardPackage` covers the commands that will be written to this folder. */
  isGuarded(folder: string): boolean {
    const inside = this.fileOf(folder) + sep;
    return this.wiring.commands.guardedPackages.some(({ path }) => inside.startsWith(path + sep));
  }
}
