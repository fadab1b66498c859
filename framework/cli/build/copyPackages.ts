import { cpSync, existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { QframeError } from "../../errors";
import { decodeText } from "../../routing/decodeText";
import { packageRoot } from "../packageRoot";

export interface PackageJson {
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  [key: string]: unknown;
}

/** What qframe depends on only for its tools, or for the apps that declare it too. */
const tools = new Set([
  "@viz-js/viz",
  "chokidar",
  "esbuild",
  "nodemailer",
  "parse5",
  "pluralize",
  "ts-morph",
  "tsx",
  "typescript",
  "vscode-languageserver",
  "vscode-languageserver-textdocument",
]);
/** TypeScript, which Node refuses in a package, source maps, and the sources of native modules. */
const neverLoaded = /\.([cm]?ts|[cm]?[jt]s\.map|[acho]|[ch]pp)$|^obj\.target$/;

export function readPackageJson(folder: string): PackageJson {
  return JSON.parse(decodeText(readFileSync(join(folder, "package.json")))) as PackageJson;
}

/**
 * Copies the installed packages that an app needs to serve into `out/node_modules`, as plain
 * folders. It follows Node's own look-up, so it works after any package manager.
 */
export function copyPackages(root: string, out: string): void {
  const qframe = realpathSync(packageRoot);
  /** The installed folder that each copy was made from. */
  const sources = new Map<string, string>();
  const queue = [{ from: realpathSync(root), to: out }];
  const add = (from: string, to: string): void => {
    copyPackage(from, to, from === qframe);
    sources.set(to, from);
    queue.push({ from, to });
  };

  add(qframe, join(out, "node_modules", "qframe"));
  for (const { from, to } of queue) {
    const { dependencies, optionalDependencies, peerDependencies } = readPackageJson(from);
    const names = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
    for (const name of names) {
      if (name.startsWith("@types/") || (from === qframe && tools.has(name))) continue;
      if (name === "qframe" || (name === "typescript" && !dependencies?.[name])) continue;
      const found = placesFor(name, from).find((place) => existsSync(join(place, "package.json")));
      if (!found) {
        if (!dependencies?.[name] || optionalDependencies?.[name]) continue;
        throw new QframeError(
          "QF_CLI",
          `The package ${name} is not installed, so it cannot be deployed.`,
        );
      }
      const source = realpathSync(found);
      const nearest = placesFor(name, to).find((place) => sources.has(place));
      // A second version goes below the package that needs it.
      if (!nearest) add(source, join(out, "node_modules", name));
      else if (sources.get(nearest) !== source) add(source, join(to, "node_modules", name));
    }
  }
}

/** Where Node looks for a package that a module in this folder imports, nearest first. */
function placesFor(name: string, folder: string): string[] {
  const above = dirname(folder);
  return [join(folder, "node_modules", name), ...(above === folder ? [] : placesFor(name, above))];
}

function copyPackage(from: string, to: string, isQframe: boolean): void {
  const filter = (path: string): boolean => {
    const top = relative(from, path).split(sep)[0]!;
    if (isQframe && !["", "lib", "package.json", "LICENSE"].includes(top)) return false;
    if (top === "") return true;
    const name = basename(path);
    if (basename(dirname(path)) === "prebuilds" && isForOtherDesktop(name)) return false;
    return !/^(node_modules|\.git)$/.test(top) && !neverLoaded.test(name);
  };
  cpSync(from, to, { recursive: true, dereference: true, filter });
}

/** A package may bring a binary for each system. A server runs Linux, or the system that builds. */
function isForOtherDesktop(binary: string): boolean {
  return /^(darwin|win32)-/.test(binary) && !binary.startsWith(process.platform);
}
