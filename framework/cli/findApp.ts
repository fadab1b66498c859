import { existsSync } from "node:fs";
import { join } from "node:path";
import { QframeError } from "../errors";

/** An app on disk: its sources, or its build. */
export interface App {
  readonly root: string;
  /** The module that default-exports its `ApplicationResources` class. */
  readonly file: string;
}

export const buildFolder = "dist";

/** The app's own module in this folder, if there is one. */
export function appFileIn(root: string): string | undefined {
  const extensions = ["ts", "mts", "cts", "js", "mjs", "cjs"];
  return extensions.map((extension) => join(root, `app.${extension}`)).find(existsSync);
}

export function findApp(root: string): App {
  const file = appFileIn(root);
  if (file) return { root, file };
  const remedy = `Run this in an app's root, or make an app here with "qframe init".`;
  throw new QframeError("QF_CLI", `There is no app.ts or app.js in ${root}. ${remedy}`);
}

export function findBuild(project: string): App {
  const root = join(project, buildFolder);
  const file = appFileIn(root);
  if (file) return { root, file };
  throw new QframeError("QF_CLI", `There is no build in ${root}. Run "qframe build" first.`);
}
