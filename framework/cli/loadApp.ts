import { basename } from "node:path";
import { loadModule } from "../command/loadModule";
import type { ApplicationResources } from "../controller/ApplicationResources";
import { QframeError } from "../errors";
import type { App } from "./findApp";

/** A new instance of the class that the app default-exports. */
export async function loadApp({ file }: App): Promise<ApplicationResources> {
  const exported = (await loadModule(file)).default as (new () => ApplicationResources) | undefined;
  if (typeof exported === "function" && typeof exported.prototype?.getDispatcher === "function") {
    return new exported();
  }
  const sample = "export default class App extends ApplicationResources { … }";
  throw new QframeError("QF_CLI", `${basename(file)} must default-export its class: ${sample}`);
}
