import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { messageOf, QframeError } from "../errors";
import { decodeText } from "../routing/decodeText";
import { appFileIn } from "./findApp";
import { listFolder } from "./listProject";
import { packageManagerOf, type PackageManager } from "./packageManager";
import { packageRoot } from "./packageRoot";
import { paint } from "./paint";

type Table = Record<string, string>;

interface PackageJson {
  name?: string;
  version?: string;
  private?: boolean;
  files?: string[];
  scripts?: Table;
  dependencies?: Table;
  devDependencies?: Table;
}

const templates = join(packageRoot, "framework", "cli", "templates");
const own = require(join(packageRoot, "package.json")) as Required<PackageJson>;

const say = (line: string): void => void process.stdout.write(`${line}\n`);

/** Writes the starter or the demo into a folder. It overwrites nothing. */
export function init(root: string, { demo = false }: { demo?: boolean }): void {
  const existing = appFileIn(root);
  if (existing) {
    const message = `There is an app here already (${basename(existing)}), so nothing was written.`;
    throw new QframeError("QF_CLI", message);
  }
  const packageJson = extendedPackageJson(root, demo);
  const { dependencies } = JSON.parse(packageJson) as PackageJson;
  const manager = packageManagerOf(root, dependencies?.qframe);

  // The app's own file comes last: after a failure, `init` can be run again.
  const files = [...filesOf(demo)].sort(([a], [b]) => +(a === "app.ts") - +(b === "app.ts"));
  writeFileSync(join(root, "package.json"), packageJson);
  say(`  ${paint("green", "set up")}  package.json`);
  if (manager.needs) writeSetting(root, manager.needs);
  for (const [name, source] of files) {
    const file = join(root, name);
    if (existsSync(file)) {
      const advice =
        name === ".gitignore" ? "; let it list .env and data/, which hold secrets" : "";
      say(`  ${paint("yellow", "kept")}    ${name} (it was there already${advice})`);
    } else {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, readFileSync(source), { flag: "wx" });
      say(`  ${paint("green", "wrote")}   ${name}`);
    }
  }

  // Only npm lets an app use the packages that came with qframe before it has installed them.
  const { name, exec } = manager;
  const installed = name === "npm" && existsSync(join(root, "node_modules", "qframe"));
  say("\nNext:");
  if (!installed) say(`  ${name} install`);
  say(`  ${exec} qframe dev`);
  say(demo && installed ? "\nTo run its specs:\n  npm install\n  npm test" : `  ${name} test`);
}

/** Adds a line to the package manager's settings, unless they speak of that matter already. */
function writeSetting(
  root: string,
  { file, line, reason }: NonNullable<PackageManager["needs"]>,
): void {
  const path = join(root, file);
  const text = existsSync(path) ? readFileSync(path, "utf8") : "";
  if (text.includes(line.split(/[ =]/)[0]!)) {
    if (!text.includes(line)) say(`  ${paint("yellow", "kept")}    ${file} (it needs "${line}")`);
    return;
  }
  appendFileSync(path, `${/[^\n]$/.test(text) ? "\n" : ""}# ${reason}\n${line}\n`);
  say(`  ${paint("green", "set up")}  ${file}`);
}

/** The source of each file, by its name in the new app. */
function filesOf(demo: boolean): Map<string, string> {
  const below = (base: string, path = base): [string, string][] =>
    listFolder(path, (_, name) => !name.startsWith(".")).files.map((file) => [
      // npm leaves a file named .gitignore out of a package.
      relative(base, file)
        .replaceAll(sep, "/")
        .replace(/^gitignore$/, ".$&"),
      file,
    ]);
  const demoPaths = demo ? own.files.filter((path) => !/^(!|lib$|framework\/)/.test(path)) : [];
  return new Map([
    ...below(join(templates, "common")),
    ...below(join(templates, demo ? "demo" : "starter")),
    ...demoPaths.flatMap((path) => below(packageRoot, join(packageRoot, path))),
  ]);
}

/** The folder's package.json with what the app needs. What it says already stays as it is. */
function extendedPackageJson(root: string, demo: boolean): string {
  const file = join(root, "package.json");
  const text = existsSync(file) ? decodeText(readFileSync(file)) : "";
  let json: PackageJson;
  try {
    json = JSON.parse(text.trim() || "{}") as PackageJson;
    if (json?.constructor !== Object) throw new Error("It must hold an object.");
  } catch (cause) {
    throw new QframeError("QF_CLI", `Cannot read package.json: ${messageOf(cause)}`, { cause });
  }

  if (json.name === undefined) json.private ??= true;
  if (json.scripts?.test?.includes("Error: no test specified")) delete json.scripts.test;
  const scripts = Object.fromEntries(
    ["dev", "check", "build", "start"].map((tool) => [tool, `qframe ${tool}`]),
  );
  json.scripts = { ...scripts, test: demo ? "jest" : "tsx --test spec/all.ts", ...json.scripts };

  const ranges: Table = { ...own.dependencies, ...own.devDependencies, qframe: `^${own.version}` };
  const declare = (table: "dependencies" | "devDependencies", names: string[]): void => {
    for (const name of names) {
      if (json.dependencies?.[name] !== undefined || json.devDependencies?.[name] !== undefined)
        continue;
      json[table] = { ...json[table], [name]: ranges[name]! };
    }
  };
  const testTools = demo ? ["@types/jest", "jest", "ts-jest"] : ["tsx"];
  declare("dependencies", ["qframe", "zod"]);
  declare("devDependencies", ["@types/node", "typescript", ...testTools]);

  const written = `${JSON.stringify(json, undefined, /^[ \t]+(?=")/m.exec(text)?.[0] ?? 2)}\n`;
  return text.includes("\r\n") ? written.replaceAll("\n", "\r\n") : written;
}
