import { existsSync } from "node:fs";
import { join } from "node:path";

/** What `init` must know of the program that installs an app's packages. */
export interface PackageManager {
  readonly name: "npm" | "pnpm" | "yarn";
  /** How it runs a program that is installed. */
  readonly exec: string;
  /** A setting without which it cannot install or build the app. */
  readonly needs?: { readonly file: string; readonly line: string; readonly reason: string };
}

const pnpm: PackageManager = {
  name: "pnpm",
  exec: "pnpm",
  needs: {
    file: "pnpm-workspace.yaml",
    line: "strictDepBuilds: false",
    reason: "Install scripts stay blocked, and that does not fail the install.",
  },
};

const yarnWithPnp: PackageManager = {
  name: "yarn",
  exec: "yarn",
  needs: {
    file: ".yarnrc.yml",
    line: "nodeLinker: node-modules",
    reason: "qframe's checker reads types from node_modules, which Plug'n'Play does not write.",
  },
};

const npmWithGit: PackageManager = {
  name: "npm",
  exec: "npx",
  needs: {
    file: ".npmrc",
    line: "allow-git=root",
    reason: "qframe comes from a git URL, which npm 12 would refuse at the next install.",
  },
};

/**
 * The one whose lock file is in the folder, else the one that runs this program, else npm.
 * `source` is what the app's package.json says of where qframe comes from.
 */
export function packageManagerOf(root: string, source = ""): PackageManager {
  const locks = { "pnpm-lock.yaml": "pnpm", "yarn.lock": "yarn", "package-lock.json": "npm" };
  const name =
    Object.entries(locks).find(([file]) => existsSync(join(root, file)))?.[1] ??
    process.env.npm_config_user_agent?.split("/")[0];
  if (name === "pnpm") {
    // Inside a workspace, a file of that name would cut the app off from the rest.
    return existsSync(join(root, "pnpm-lock.yaml")) ? pnpm : { name, exec: name };
  }
  if (name === "yarn") return process.versions.pnp ? yarnWithPnp : { name, exec: name };
  return /^git(\+\w+|hub|lab)?:/.test(source) ? npmWithGit : { name: "npm", exec: "npx" };
}
