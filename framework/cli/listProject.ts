import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { buildFolder } from "./findApp";
import { packageRoot } from "./packageRoot";

/** Folders in the root that hold output, data or tests. */
const otherFolders = [buildFolder, "data", "coverage", "spec", "test", "tests"];

/** Whether Node or tsx can run this file. */
export function isCode(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file);
}

function isSpec(file: string): boolean {
  return /\.(spec|test)\.[cm]?[jt]sx?$/.test(file);
}

/** The folders and files below `folder` that `wanted` accepts. Links are followed, but no loop. */
export function listFolder(
  folder: string,
  wanted: (path: string, name: string) => boolean,
): { folders: string[]; files: string[] } {
  const folders: string[] = [];
  const files: string[] = [];
  const visit = (path: string, above: readonly string[]): void => {
    let real: string;
    let names: string[];
    try {
      const stats = statSync(path);
      if (stats.isFile()) files.push(path);
      if (!stats.isDirectory()) return;
      real = realpathSync(path);
      names = readdirSync(path).sort();
    } catch {
      // What has just gone, or cannot be read, the app cannot load either.
      return;
    }
    if (above.includes(real)) return;
    folders.push(path);
    for (const name of names) {
      if (wanted(join(path, name), name)) visit(join(path, name), [...above, real]);
    }
  };
  visit(folder, []);
  return { folders, files };
}

/** The folders and files that may belong to the app. */
export function listProject(root: string): { folders: string[]; files: string[] } {
  return listFolder(root, (path) => belongsToProject(root, path));
}

/** Nothing hidden, installed or built belongs to it, no test, and no other package. */
export function belongsToProject(root: string, path: string): boolean {
  const name = basename(path);
  const others = [...otherFolders.map((folder) => join(root, folder)), join(packageRoot, "lib")];
  return (
    !/^(\.|node_modules$|__\w+__$)/.test(name) &&
    !isSpec(name) &&
    !others.includes(path) &&
    !existsSync(join(path, "package.json"))
  );
}
