import { Controller } from "../controller/Controller";
import type { ScriptResult } from "../controller/runScript";
import { CMD_SUCCESS, statusName } from "../rules/Status";
import type { App } from "./findApp";
import { loadApp } from "./loadApp";

/** Opens the app, runs one script and closes the app again. It resolves to the exit code. */
export async function run(app: App, options: { name: string; params: object }): Promise<number> {
  const controller = await Controller.create(await loadApp(app), { root: app.root });
  try {
    return report(options.name, await controller.run(options.name, options.params));
  } finally {
    await controller.close();
  }
}

function report(name: string, { status, message, errors }: ScriptResult): number {
  if (message !== "") process.stdout.write(`${message}\n`);
  if (status === CMD_SUCCESS) return 0;
  const faults = Object.entries(errors).flatMap(([field, texts]) =>
    texts.map((text) => (field === "" ? `${text}\n` : `--${field}: ${text}\n`)),
  );
  process.stderr.write(faults.join("") || `${name} ended with ${statusName(status)}.\n`);
  return faults.length > 0 ? 2 : 1;
}
