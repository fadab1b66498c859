import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { Problem } from "../errors";

/** `qframe build` leaves this file in each build. */
export const manifestName = ".sources.json";

/**
 * The file of the subclass whose constructor is running. It is the file that Node has loaded, and
 * not the source that a source map names.
 */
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

/** The folder of the build that holds this file, if it is part of one. */
export function buildHolding(appFile: string | undefined): string | undefined {
  if (appFile === undefined) return undefined;
  const folder = dirname(appFile);
  if (existsSync(join(folder, manifestName))) return folder;
  return folder === appFile ? undefined : buildHolding(folder);
}

/**
 * A compiled app that looks for its commands among its sources gets a problem for each of them.
 * If that has happened, this returns one problem that names the cause.
 */
export function wrongRootProblem(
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
