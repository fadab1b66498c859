import { join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { checkApp, formatFindings, toSarif, type Finding } from "../analysis";
import { codeOf } from "../errors";
import { faultOf } from "./explain";
import type { App } from "./findApp";
import { loadApp } from "./loadApp";
import { packageRoot } from "./packageRoot";
import { hasColour } from "./paint";
import { startUpFinding } from "./startUpFinding";

/** Prints the app's findings. An error fails, and with `strict` a warning does. */
export async function check(
  app: App,
  options: { json?: boolean; sarif?: boolean; strict?: boolean },
): Promise<number> {
  const findings = await findingsOf(app);
  const data = options.sarif ? sarifOf(findings, app) : options.json && findings;
  const text = data
    ? JSON.stringify(data, undefined, 2)
    : formatFindings(findings, { root: app.root, colour: hasColour() });
  process.stdout.write(`${text}\n`);
  const failing = options.strict ? ["error", "warning"] : ["error"];
  return findings.some(({ severity }) => failing.includes(severity)) ? 1 : 0;
}

function sarifOf(findings: readonly Finding[], { root }: App): object {
  const { version } = require(join(packageRoot, "package.json")) as { version: string };
  return toSarif(findings, { version, rootUrl: pathToFileURL(join(root, sep)).href });
}

/** An app that does not even load is a finding too, so that an editor can show it. */
async function findingsOf(app: App): Promise<Finding[]> {
  let loaded = false;
  try {
    const resources = await loadApp(app);
    loaded = true;
    return await checkApp(resources, { root: app.root, appFile: app.file });
  } catch (error) {
    const fault = faultOf(error);
    if (loaded && !fault.site && codeOf(error) === undefined) throw error;
    return [startUpFinding(fault, app)];
  }
}
