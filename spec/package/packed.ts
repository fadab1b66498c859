import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { waitFor } from "../support/programs";

export const checkout = resolve(__dirname, "../..");
export const runFolder = process.env.QFRAME_SPEC_FOLDER!;
export const tarball = join(runFolder, "qframe.tgz");
/** A folder that was empty before `npm install <tarball>`. */
export const installed = join(runFolder, "installed");
/** Switches off the SQLite that newer versions of Node have. */
export const withoutNodeSqlite =
  parseInt(process.versions.node) >= 22 ? ["--no-experimental-sqlite"] : [];
export const installLimitMs = 400_000;

/** A user's environment: without what jest, `npm test` or the developer's own app have set. */
export const userEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle|config_local)_.*|JEST_.*|NODE_ENV|(FORCE|NO)_COLOR|PORT|HOST|DATABASE_URL|QFRAME_.*)$/.test(
        name,
      ),
  ),
);

export function npm(cwd: string, args: string[], env = {}) {
  const options = { cwd, env: { ...userEnv, ...env }, encoding: "utf8", stdio: "pipe" } as const;
  try {
    return execFileSync("npm", args, options);
  } catch (error) {
    const { stdout, stderr } = error as Record<string, string>;
    throw new Error(`npm ${args.join(" ")} failed:\n${stdout}${stderr}`, {
      cause: error,
    });
  }
}

/** Packs a copy of the checkout and installs that, once for all the specs of a run. */
export function installPackage() {
  return makeOnce(join(runFolder, "copy"), packAndInstall);
}

/** The first spec of a run that asks for this folder fills it, and the others wait for that. */
export async function makeOnce(folder: string, fill: (folder: string) => void) {
  const outcome = `${folder}.outcome`;
  if (mkdirSync(folder, { recursive: true })) {
    try {
      fill(folder);
      writeFileSync(outcome, "done");
    } catch (error) {
      writeFileSync(outcome, String(error));
    }
  }
  const text = await waitFor(folder, () => readFileSync(outcome, "utf8"), installLimitMs);
  if (text !== "done") throw new Error(text);
}

function packAndInstall(copy: string) {
  const { files } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
  const sources = ["package.json", "tsconfig.json", "tsconfig.lib.json", ".gitignore", "framework"];
  for (const name of [...sources, "README.md", "LICENSE", ...files]) {
    if (name === "lib" || !existsSync(join(checkout, name))) continue;
    cpSync(join(checkout, name), join(copy, name), { recursive: true });
  }
  // `npm run typecheck` checks the types. The output is the same without, and comes sooner.
  const config = JSON.parse(readFileSync(join(copy, "tsconfig.lib.json"), "utf8"));
  config.compilerOptions.noCheck = true;
  writeFileSync(join(copy, "tsconfig.lib.json"), JSON.stringify(config));
  symlinkSync(join(checkout, "node_modules"), join(copy, "node_modules"), "junction");
  const packed = npm(copy, ["pack", "--silent"]).trim().split("\n").at(-1)!;
  cpSync(join(copy, packed), tarball);

  // SQLite's native build fails here, at once, as on a machine without a compiler.
  const noCompiler = {
    npm_config_build_from_source: "better-sqlite3",
    NODE_GYP_FORCE_PYTHON: join(runFolder, "no-python"),
  };
  mkdirSync(installed);
  const quick = ["--prefer-offline", "--no-audit", "--no-fund"];
  npm(installed, ["install", "--prefix", ".", ...quick, tarball], noCompiler);
  // Version 13, which newer versions of Node get, needs no build.
  const driver = join(installed, "node_modules/better-sqlite3");
  if (withoutNodeSqlite.length > 0) rmSync(driver, { recursive: true, force: true });
}
