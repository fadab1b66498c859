import { relative, sep } from "node:path";
import type { Finding } from "../analysis";
import type { Site } from "../errors";
import type { App } from "./findApp";

/** The reason for which an app does not load, as a finding. Without a site it points at the app's file. */
export function startUpFinding(fault: { message: string; site?: Site }, app: App): Finding {
  const { file, line, column } = fault.site ?? { file: app.file, line: 1, column: 1 };
  const path = relative(app.root, file).replaceAll(sep, "/");
  return { file: path, line, column, severity: "error", code: "start-up", message: fault.message };
}
