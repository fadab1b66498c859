import type { ApplicationResources } from "../controller/ApplicationResources";
import { buildModel, type AppPlace } from "./buildModel";
import { graphOf } from "./flow/graphOf";
import { toMermaid } from "./flow/toMermaid";
import { toSvg } from "./flow/toSvg";

/** Draws an app's commands, where their statuses lead, and the links and forms back to them. */
export async function drawFlow(
  resources: ApplicationResources,
  options: AppPlace & { readonly format: "mermaid" | "svg" },
): Promise<string> {
  const graph = graphOf(await buildModel(resources, options));
  return options.format === "svg" ? toSvg(graph) : toMermaid(graph);
}
