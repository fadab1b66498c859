import {
  copyFileSync,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { Wiring } from "../../controller/wire";
import { QframeError } from "../../errors";
import { check } from "../check";
import { buildFolder, type App } from "../findApp";
import { isCode, listFolder, listProject } from "../listProject";
import { packageRoot } from "../packageRoot";
import { wireApp } from "../wireApp";
import { canStart } from "./canStart";
import { checkTypes } from "./checkTypes";
import { builtName, compile, isInside, type Compiled } from "./compile";
import { checkDeployFolder, deploy } from "./deploy";
import { writeManifest } from "./manifest";
import { readConfig, type Config } from "./readConfig";

/** What a build is made of. */
interface Parts {
  readonly modules: Map<string, Compiled>;
  /** Files that are copied as they are. */
  readonly copies: Set<string>;
  readonly folders: Set<string>;
}

/** Checks the app and its types, and replaces dist/. A build that fails leaves the last one. */
export async function build(app: App, options: { deploy?: string } = {}): Promise<number> {
  const { root } = app;
  const out = options.deploy === undefined ? undefined : resolve(root, options.deploy);
  if (out) checkDeployFolder(root, out);
  if ((await check(app, {})) !== 0) {
    throw new QframeError("QF_CLI", "The check failed, so nothing was built.");
  }
  const config = readConfig(root);
  const { modules, copies, folders } = gather(app, await wireApp(app), config);
  checkTypes(root, [...modules.keys()], config);

  // Beside dist/, so that its imports resolve as they will there.
  const draft = join(root, `.${buildFolder}-${process.pid}`);
  const placeOf = (path: string): string => {
    const place = join(draft, relative(root, path));
    mkdirSync(dirname(place), { recursive: true });
    return place;
  };
  try {
    for (const folder of folders) mkdirSync(placeOf(folder), { recursive: true });
    for (const file of copies) copyFileSync(file, placeOf(file));
    for (const [file, { code, map }] of modules) {
      writeFileSync(placeOf(builtName(file)), code);
      writeFileSync(placeOf(`${builtName(file)}.map`), map);
    }
    writeManifest(root, draft, [...modules.keys(), ...copies, ...folders]);
    if (!canStart(draft, packageRoot)) {
      throw new QframeError("QF_CLI", "Plain Node cannot start this build, so it was not kept.");
    }
    rmSync(join(root, buildFolder), { recursive: true, force: true });
    renameSync(draft, join(root, buildFolder));
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  const counts = `${modules.size} modules, ${copies.size} other files`;
  process.stdout.write(`Built ${buildFolder}/ (${counts}). Serve it with "qframe start".\n`);
  if (out) deploy(root, out);
  return 0;
}

function gather({ root, file: appFile }: App, wiring: Wiring, config: Config): Parts {
  const { publicDir, routesFile = "application.ini" } = wiring.settings;
  const parts: Parts = { modules: new Map(), copies: new Set(), folders: new Set() };
  const assets = [wiring.views.folder, resolve(root, publicDir), resolve(root, routesFile)];
  const notBuilt = [buildFolder, "data", "node_modules"].map((name) => join(root, name));
  for (const asset of assets.filter((path) => isInside(root, path) && existsSync(path))) {
    const isWanted = (path: string, name: string): boolean =>
      !notBuilt.includes(path) && (!name.startsWith(".") || name === ".well-known");
    const { folders, files } = listFolder(asset, isWanted);
    for (const folder of folders) if (folder !== root) parts.folders.add(folder);
    // A link that leads out of the folder is not served, and its copy would be.
    const real = realpathSync(asset);
    for (const file of files) if (isInside(real, realpathSync(file))) parts.copies.add(file);
  }

  // Code that nothing imports may yet be loaded by a computed name, or run as a worker.
  const library = dirname(dirname(__dirname));
  const project = listProject(root).files.filter(
    (file) => ![library, ...assets].some((folder) => folder !== root && isInside(folder, file)),
  );
  const included = config.included && new Set(config.included);
  const isIncluded = (file: string): boolean =>
    (included?.has(file) ?? true) && !/\.config\.\w+$/.test(file);
  const commands = [...wiring.commands.entries.values()].flatMap(({ file }) => file ?? []);
  const queue = new Set([appFile, ...commands, ...project.filter(isCode).filter(isIncluded)]);
  for (const file of queue) {
    if (!isInside(root, file) || isInside(join(root, "node_modules"), file)) continue;
    if (!isCode(file)) parts.copies.add(file);
    else if (!isOutputOfSource(file)) {
      const compiled = compile(root, file, config.options);
      parts.modules.set(file, compiled);
      for (const imported of compiled.imports) queue.add(imported);
    }
  }

  // Code reads what lies beside it through `__dirname`: SQL, a template, a list of words.
  const homes = [...new Set([...parts.modules.keys()].map(dirname))].filter((dir) => dir !== root);
  for (const home of homes) parts.folders.add(home);
  for (const file of project) {
    const isTyped = /\.d\.[cm]?ts$/.test(file);
    if (!isCode(file) && !isTyped && homes.some((home) => isInside(home, file)))
      parts.copies.add(file);
  }
  return parts;
}

/** A compiler may have put its output beside the source. */
function isOutputOfSource(file: string): boolean {
  return /\.[cm]?js$/.test(file) && existsSync(file.replace(/js$/, "ts"));
}
