import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { QframeError } from "../../errors";
import { buildFolder } from "../findApp";
import { isInside } from "./compile";
import { copyPackages, readPackageJson } from "./copyPackages";
import { canStart } from "./canStart";

const program = "qframe/lib/cli/main.js";

/** A folder that is served from may hold a database, so none is ever replaced. */
export function checkDeployFolder(root: string, out: string): void {
  if (isInside(join(root, buildFolder), out)) {
    throw new QframeError("QF_CLI", `--deploy needs a folder outside ${buildFolder}/.`);
  }
  if (existsSync(out) && (!statSync(out).isDirectory() || readdirSync(out).length > 0)) {
    throw new QframeError("QF_CLI", `--deploy needs a new or empty folder, and ${out} is neither.`);
  }
}

/** Writes the build and the packages that serve it into `out`, without the tools. */
export function deploy(root: string, out: string): void {
  // Away from the project, a package that is missing cannot be found in the project's own.
  const draft = mkdtempSync(join(tmpdir(), "qframe-deploy-"));
  try {
    cpSync(join(root, buildFolder), join(draft, buildFolder), { recursive: true });
    const { name, version, type, imports, engines } = readPackageJson(root);
    const scripts = { start: `node node_modules/${program} start` };
    const packageJson = { name, version, private: true, type, imports, engines, scripts };
    writeFileSync(join(draft, "package.json"), `${JSON.stringify(packageJson, undefined, 2)}\n`);
    copyPackages(root, draft);
    if (!canStart(join(draft, buildFolder), join(draft, "node_modules", "qframe"))) {
      const remedy = 'Each package that the app imports must be in "dependencies".';
      throw new QframeError(
        "QF_CLI",
        `The app cannot start by itself, so it was not deployed. ${remedy}`,
      );
    }
    for (const entry of readdirSync(draft)) {
      cpSync(join(draft, entry), join(out, entry), { recursive: true });
    }
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  linkProgram(join(out, "node_modules"));
  const size = `${(sizeOf(out) / 1e6).toFixed(1)} MB`;
  process.stdout.write(
    `Wrote ${relative(root, out)} (${size}). Serve it with "qframe start" there.\n`,
  );
}

/** Windows lets few users make links. There the `start` script serves. */
function linkProgram(modules: string): void {
  if (process.platform === "win32") return;
  mkdirSync(join(modules, ".bin"));
  chmodSync(join(modules, program), 0o755);
  symlinkSync(`../${program}`, join(modules, ".bin", "qframe"));
}

function sizeOf(folder: string): number {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .reduce((sum, { parentPath, name }) => sum + statSync(join(parentPath, name)).size, 0);
}
