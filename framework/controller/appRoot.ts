import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { Problem } from "../errors";

/** `qframe build` leaves this file in each build. */
export const manifestName = ".sources.json";

/** The file of the class that is being constructed, as it runs and not as a source map has it. */
export function fileOfNewClass(): string | undefined {
  const { prepareStackTrace } = Error;
  try {
    Error.prepareStackTrace = (_, sites) => sites;
    const sites = new Error().stack as unknown as NodeJS.CallSite[];
    const first = sites.findIndex((site) => site.isConstructor());
    const after = sites.findIndex((site, index) => index > first && !site.isConstructor());
    const file = sites.at(after < 0 ? -1 : after - 1)?.getFileName() ?? undefined;
    return file?.startsWith("file:") ? fileURLToPath(file) : file;
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
  }
}

/** The build that holds the app's class, whose commands and views belong with it. */
export function buildHolding(appFile: string | undefined): string | undefined {
  if (appFile === undefined) return undefined;
  const folder = dirname(appFile);
  if (existsSync(join(folder, manifestName))) return folder;
  return folder === appFile ? undefined : buildHolding(folder);
}

/** The one cause of many problems, if a compiled app has looked for its commands in its sources. */
export function compiledElsewhere(
  appFile: string | undefined,
  root: string,
  problems: readonly Problem[],
): Problem | undefined {
  const failedSource = ({ code, site }: Problem): boolean =>
    code === "QF_BAD_COMMAND" && /\.[cm]?ts$/.test(site?.file ?? "");
  if (!appFile?.endsWith("js") || dirname(appFile) === root || !problems.some(failedSource)) {
    return undefined;
  }
  const folder = relative(root, dirname(appFile));
  const message =
    `The app runs from ${folder}, but looked for its commands in the TypeScript sources. ` +
    `Give Controller.create the option { root: ${JSON.stringify(folder)} }, and let that folder ` +
    `hold the views and routes too, as "qframe build" does.`;
  return { code: "QF_BAD_SETTING", message };
}
