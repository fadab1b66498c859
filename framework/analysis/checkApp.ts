import type { ApplicationResources } from "../controller/ApplicationResources";
import { Checker, type AppPlace } from "./Checker";
import type { Finding } from "./report/Finding";

/** Finds what is broken in an app, without serving it. It calls `init()`, and never `open()`. */
export async function checkApp(
  resources: ApplicationResources,
  place: AppPlace,
): Promise<Finding[]> {
  return (await Checker.open(resources, place)).findings();
}
