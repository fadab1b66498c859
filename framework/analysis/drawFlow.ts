import type { ApplicationResources } from "../controller/ApplicationResources";
import { Checker, type AppPlace } from "./Checker";
import { graphOf } from "./report/graphOf";
import { toMermaid } from "./report/toMermaid";
import { toSvg } from "./report/toSvg";

/** Draws an app's commands, where their statuses lead, and the links and forms back to them. */
export async function drawFlow(
  resources: ApplicationResources,
  options: AppPlace & { readonly format: "mermaid" | "svg" },
): Promise<string> {
  const graph = graphOf((await Checker.open(resources, options)).summary());
  return options.format === "svg" ? toSvg(graph) : toMermaid(graph);
}
