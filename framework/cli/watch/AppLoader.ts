import fs from "node:fs";
import { createRequire } from "node:module";
import { dirname, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { importModulesWith } from "../../command/loadModule";
import { wire, type Wiring } from "../../controller/wire";
import { codeOf, messageOf, QframeError } from "../../errors";
import type { App } from "../findApp";
import { loadApp } from "../loadApp";

/** `init()` only wires, which takes milliseconds. */
const initLimitMs = 5000;
const library = dirname(dirname(__dirname)) + sep;
const needsImport = ["ERR_REQUIRE_ASYNC_MODULE", "ERR_PACKAGE_PATH_NOT_EXPORTED"];

/**
 * Loads an app afresh, as often as it changes, in a process that exists for that. Modules are
 * loaded with `require`, because Node never forgets one that `import()` has loaded.
 */
export class AppLoader {
  /** The texts that an editor holds. Whatever reads one of these files gets that text. */
  readonly unsaved = new Map<string, string>();
  /** The text of each file of the app that the latest load and its wiring have read. */
  readonly texts = new Map<string, string>();
  /** The app's own file, and all that it imports. */
  reachedFromApp: ReadonlySet<string> = new Set();
  /** False once a module has needed `import()`, as one with a top-level `await` does. */
  canReload = true;
  readonly #modules = new Set<string>();
  #isReading = false;

  /** `onRunning` hears which file's code is about to run, and nothing when it has returned. */
  constructor(
    private readonly app: App,
    private readonly onRunning: (file?: string) => void,
  ) {
    importModulesWith((file) => this.#import(file));
    // Neither Node's loader nor tsx can be handed a module's text, and both read it through this.
    const { readFileSync } = fs;
    fs.readFileSync = ((file: string, options?: BufferEncoding | fs.ObjectEncodingOptions) => {
      const text = this.unsaved.get(file);
      const encoding = typeof options === "string" ? options : options?.encoding;
      const content =
        text === undefined ? readFileSync(file, options) : encoding ? text : Buffer.from(text);
      if (this.#isReading && isOwn(file)) this.texts.set(file, String(content));
      return content;
    }) as typeof readFileSync;
  }

  /** Wires a new instance of the app, made from new copies of its modules. */
  async load(): Promise<{ wiring: Wiring; className: string }> {
    for (const file of this.#modules) delete require.cache[file];
    this.#modules.clear();
    this.texts.clear();
    this.#isReading = true;
    try {
      const resources = await loadApp(this.app);
      this.reachedFromApp = new Set(this.#modules);
      const init = resources.init.bind(resources);
      resources.init = () => withinLimit(init);
      const wiring = await wire(resources, { root: this.app.root });
      return { wiring, className: resources.constructor.name };
    } finally {
      this.#isReading = false;
      this.#noteModules();
      this.onRunning();
    }
  }

  async #import(file: string): Promise<object> {
    this.onRunning(file);
    try {
      // A `require` of its own, because each keeps the modules that it has loaded.
      return createRequire(file)(file) as object;
    } catch (error) {
      const isAsync = messageOf(error).includes("Top-level await");
      if (!isAsync && !needsImport.includes(String(codeOf(error)))) throw error;
      this.canReload = false;
      return (await import(pathToFileURL(file).href)) as object;
    } finally {
      if (file === this.app.file) this.#noteModules();
    }
  }

  #noteModules(): void {
    for (const file of Object.keys(require.cache)) if (isOwn(file)) this.#modules.add(file);
  }
}

function isOwn(file: unknown): boolean {
  return (
    typeof file === "string" && !file.startsWith(library) && !file.includes(`node_modules${sep}`)
  );
}

/** Only `vm` can stop a busy loop and leave the process as it was. */
function withinLimit(init: () => void): void {
  try {
    return runInNewContext("init()", { init }, { timeout: initLimitMs }) as void;
  } catch (error) {
    if (codeOf(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    const message = `init() did not return within ${initLimitMs / 1000} s. Move what waits to open().`;
    throw new QframeError("QF_LIFECYCLE", message, { cause: error });
  }
}
