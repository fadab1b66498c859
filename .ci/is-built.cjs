// Exits with 0 if the demo's build is as new as its sources and the framework's, so that
// `npm start` can serve it as it is.
const { existsSync, readdirSync, statSync } = require("node:fs");
const { join } = require("node:path");

const root = join(__dirname, "..");
const timeOf = (path) => statSync(join(root, path)).mtimeMs;

function isBuilt() {
  if (!existsSync(join(root, "lib", "cli", "main.js"))) return false;
  const { manifestName } = require("../lib/controller/appRoot");
  const { changedSource } = require("../lib/cli/build/manifest");
  const manifest = join("dist", manifestName);
  if (!existsSync(join(root, manifest)) || changedSource(root)) return false;
  const framework = readdirSync(join(root, "framework"), { recursive: true });
  const inputs = framework.map((path) => join("framework", path));
  inputs.push("framework", "package-lock.json", "tsconfig.json", "tsconfig.lib.json");
  const builtAt = timeOf(manifest);
  return inputs.every((path) => timeOf(path) <= builtAt);
}

process.exitCode = isBuilt() ? 0 : 1;
