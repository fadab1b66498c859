import { pathToFileURL } from "node:url";
import { codeOf } from "../errors";

let importFile = importOnce;

/** The exports of a module of any kind, by name. */
export async function loadModule(file: string): Promise<Record<string, unknown>> {
  let loaded: { default?: unknown };
  try {
    loaded = await importFile(file);
  } catch (error) {
    // Under jest there is only `require`.
    if (codeOf(error) !== "ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING_FLAG") throw error;
    loaded = require(file) as object;
  }
  if (typeof loaded === "function") return { ...(loaded as object), default: loaded };
  // What a CommonJS module exports sits under `default`, even its own `default`.
  return { ...loaded, ...(typeof loaded.default === "object" ? loaded.default : {}) };
}

/** Replaces `import()`, for a tool that must load an app again after an edit. */
export function importModulesWith(importer: typeof importFile): void {
  importFile = importer;
}

/** `require` would load the modules of an ES-module app a second time. */
async function importOnce(file: string): Promise<object> {
  if (!("__vitest_worker__" in globalThis))
    return (await import(pathToFileURL(file).href)) as object;
  // Vitest runs the app's code as modules of its own. Node would make second copies of its classes.
  const vitest = "vitest";
  const { vi } = (await import(vitest)) as { vi: { importActual(path: string): Promise<object> } };
  return vi.importActual(file);
}
