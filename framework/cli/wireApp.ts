import { startupError } from "../controller/startupError";
import { wire, type Wiring } from "../controller/wire";
import type { App } from "./findApp";
import { loadApp } from "./loadApp";

/** The wiring of an app that could start. It calls `init()`, and opens nothing. */
export async function wireApp(app: App): Promise<Wiring> {
  const wiring = await wire(await loadApp(app), { root: app.root });
  if (wiring.problems.length > 0) throw startupError(wiring.problems, app.root);
  return wiring;
}
