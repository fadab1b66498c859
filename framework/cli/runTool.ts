import { createRequire } from "node:module";
import { dirname, extname, join } from "node:path";
import { codeOf, QframeError } from "../errors";
import { appFileIn, buildFolder, findApp, findBuild, type App } from "./findApp";
import { readEnv } from "./readEnv";

/** The tools that load the app. Each module exports a function of the tool's name. */
const modules = {
  add: "generators/add",
  build: "build/build",
  check: "check",
  flow: "flow",
  keepChecking: "watch/keepChecking",
  make: "make",
  migrate: "migrate",
  routes: "routes",
  run: "run",
  serve: "dev/serve",
  start: "start",
};

export type Tool = keyof typeof modules;

/** These read the types of the app and of its packages. */
const analysing: readonly Tool[] = ["add", "build", "check", "flow", "keepChecking", "make"];
/** These load every command, and no file changes meanwhile. */
const loadingOnce: readonly Tool[] = ["build", "check", "flow", "routes"];
/** These fall back on the build where there are no sources. */
const forServers: readonly Tool[] = ["migrate", "run"];
/** Their standard output is the app's own. */
const runningTheApp: readonly Tool[] = ["run", "serve", "start"];

type Run = (app: App, options: object) => Promise<number>;

let hooks: Promise<void> | undefined;

/** Runs a tool on the app in the working directory, and resolves to the exit code. */
export async function runTool(tool: Tool, options: object): Promise<number> {
  const root = process.cwd();
  // A server may have been given only the build.
  const onlyBuilt = !appFileIn(root) && appFileIn(join(root, buildFolder)) !== undefined;
  const wantsBuild = "dist" in options && options.dist === true;
  const built = tool === "start" || wantsBuild || (onlyBuilt && forServers.includes(tool));
  const app = built ? findBuild(root) : findApp(root);
  Object.assign(process.env, readEnv(root));
  if (analysing.includes(tool)) refusePlugAndPlay();
  // `routes` makes do without the types of packages.
  if (analysing.includes(tool) || tool === "routes") loadCompiler(tool);
  if (!built) await enableTypeScript();
  if (loadingOnce.includes(tool)) {
    (require("./loadInBatches") as typeof import("./loadInBatches")).loadInBatches(root);
  }
  if (!runningTheApp.includes(tool)) {
    // What the app prints as it loads must not spoil JSON or Mermaid on standard output.
    globalThis.console = new console.Console(process.stderr);
  }
  const loaded = require(join(libraryOf(app), "cli", modules[tool])) as Record<Tool, Run>;
  return loaded[tool](app, options);
}

function refusePlugAndPlay(): void {
  if (!process.versions.pnp) return;
  const remedy = 'Put "nodeLinker: node-modules" into .yarnrc.yml, and run "yarn install".';
  throw new QframeError("QF_CLI", `Types cannot be read through Yarn's Plug'n'Play. ${remedy}`);
}

/** It comes before tsx's hooks, which would search it for imports and double its load time. */
function loadCompiler(tool: Tool): void {
  // The compiler has so many hot functions that a check ends before inlining them pays.
  (require("node:v8") as typeof import("node:v8")).setFlagsFromString("--no-turbo-inlining");
  // From Node 22 this keeps the compiled code for the next run, as `tsc` does.
  (require("node:module") as { enableCompileCache?: () => void }).enableCompileCache?.();
  require(tool === "add" || tool === "make" ? "ts-morph" : "../analysis");
}

/** Lets `require` and `import` load the app's sources. */
export function enableTypeScript(): Promise<void> {
  return (hooks ??= (async () => {
    // When this file is itself a source, the hooks are there already.
    if (extname(__filename) === ".ts") return;
    process.setSourceMapsEnabled(true);
    (require("tsx/cjs/api") as typeof import("tsx/cjs/api")).register();
    (await import("tsx/esm/api")).register();
  })());
}

/**
 * The folder of the qframe that the app imports. A tool must come from that copy, or `instanceof`
 * would fail. It is another than this one if the program is installed globally, or `paths` say so.
 */
function libraryOf(app: App): string {
  try {
    return dirname(createRequire(app.file).resolve("qframe"));
  } catch (cause) {
    if (codeOf(cause) !== "MODULE_NOT_FOUND") throw cause;
    const message = 'qframe is not installed for this app. Run "npm install".';
    throw new QframeError("QF_CLI", message, { cause });
  }
}
