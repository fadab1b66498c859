import { createRequire } from "node:module";
import { join } from "node:path";
import { loadSqlite } from "../../database/sqlite/loadSqlite";
import { messageOf } from "../../errors";
import { packageManagerOf } from "../packageManager";
import { packageRoot } from "../packageRoot";
import type { Workspace } from "./Workspace";

type Table = Readonly<Record<string, string | undefined>>;

interface PackageJson {
  scripts?: Table;
  dependencies?: Table;
  devDependencies?: Table;
}

export function packageJsonOf({ changes }: Workspace): PackageJson {
  const file = join(changes.root, "package.json");
  return changes.has(file) ? (JSON.parse(changes.read(file)) as PackageJson) : {};
}

/** Lists packages in the app's package.json, and says so if one is not installed. */
export function declarePackages(workspace: Workspace, names: readonly string[]): void {
  const { app, changes } = workspace;
  const file = join(app.root, "package.json");
  const own = require(join(packageRoot, "package.json")) as Required<PackageJson>;
  const json = packageJsonOf(workspace);
  const unlisted = names.filter(
    (name) => !json.dependencies?.[name] && !json.devDependencies?.[name],
  );
  if (unlisted.length > 0 && changes.has(file)) {
    const added = unlisted.map((name) => [name, own.dependencies[name]] as const);
    const all = [...Object.entries(json.dependencies ?? {}), ...added];
    json.dependencies = Object.fromEntries(all.sort(([a], [b]) => a.localeCompare(b, "en")));
    const indent = /^[ \t]+(?=")/m.exec(changes.read(file))?.[0] ?? 2;
    changes.edit(file, `${JSON.stringify(json, undefined, indent)}\n`);
  }
  const missing = names.filter((name) => !isInstalled(app.file, name));
  const install = `${packageManagerOf(app.root).name} install`;
  if (missing.length > 0) {
    const line = changes.has(file) ? install : `npm install ${missing.join(" ")}`;
    changes.tell(`The new code needs ${missing.join(" and ")}. Before you start the app, run:`, [
      line,
    ]);
  } else if (unlisted.length > 0 && changes.has(file)) {
    changes.tell(
      `package.json now lists ${unlisted.join(" and ")}. "${install}" updates the lock file.`,
    );
  }
}

/** Says so if SQLite, which the specs run on, cannot be loaded. */
export function checkSqlite({ changes }: Workspace): void {
  try {
    loadSqlite();
  } catch (error) {
    changes.tell(messageOf(error));
  }
}

function isInstalled(file: string, name: string): boolean {
  try {
    createRequire(file).resolve(name);
    return true;
  } catch {
    return false;
  }
}
