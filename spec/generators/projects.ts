import * as fs from "node:fs";
import { join, relative } from "node:path";
import { Project } from "../cli/project";
import { checkout, installed, runFolder } from "../package/packed";

let modules: string | undefined;

/** The packed package with better-sqlite3 beside it, which the shared install leaves unbuilt. */
function modulesWithSqlite() {
  if (modules) return modules;
  modules = join(fs.mkdtempSync(join(runFolder, "sqlite-")), "node_modules");
  const shared = join(installed, "node_modules");
  // Node looks for a package from the real path of the file that asks, so qframe must be a copy.
  const copied = ["qframe", ".bin"];
  for (const name of copied) {
    fs.cpSync(join(shared, name), join(modules, name), { recursive: true, verbatimSymlinks: true });
  }
  for (const name of new Set([...fs.readdirSync(shared), "better-sqlite3"])) {
    const from = name === "better-sqlite3" ? join(checkout, "node_modules") : shared;
    if (!copied.includes(name)) fs.symlinkSync(join(from, name), join(modules, name), "junction");
  }
  return modules;
}

/** A new app, made by today's starter or by that of release 0.1. */
export async function newApp(starter: "today" | "0.1" = "today", packageJson = {}) {
  const project = new Project({}, packageJson);
  fs.unlinkSync(project.path("node_modules"));
  fs.symlinkSync(modulesWithSqlite(), project.path("node_modules"), "junction");
  await project.succeed("init");
  if (starter === "0.1") {
    fs.cpSync(join(__dirname, "fixtures", "starter-0.1"), project.root, { recursive: true });
  }
  return project;
}

export function add(project: Project, line: string) {
  return project.succeed("add", ...line.split(" "));
}

/** These specs hash some hundreds of passwords, which at full strength would take minutes. */
export function weakenHashes(project: Project) {
  project.replace(
    "facade/passwords.ts",
    "{ N: 2 ** 15, r: 8, p: 3 }",
    "{ N: 2 ** 11, r: 8, p: 1 }",
  );
}

/** Each file and folder of the app, with its bytes. */
export function snapshotOf(project: Project) {
  const visit = (folder: string): [string, string][] =>
    fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry): [string, string][] => {
      const path = join(folder, entry.name);
      const name = relative(project.root, path);
      if (entry.isDirectory()) return [[name, "a folder"], ...visit(path)];
      return entry.isFile() ? [[name, fs.readFileSync(path, "latin1")]] : [];
    });
  return Object.fromEntries(visit(project.root));
}

/** Runs `npm test`, and gives the number of specs, which must all pass. */
export async function passOwnSpecs(project: Project, env = {}) {
  const { code, stdout, stderr } = await project.spawn("npm", ["test"], env).ended;
  if (code !== 0) throw new Error(stdout + stderr);
  return Number(/^\S+ pass (\d+)/m.exec(stdout)?.[1]);
}

export async function passTypes(project: Project) {
  const tsc = project.path("node_modules/typescript/bin/tsc");
  const flags = ["--noUnusedLocals", "--noUncheckedIndexedAccess"];
  expect(await project.spawn(process.execPath, [tsc, ...flags]).ended).toMatchObject({
    stdout: "",
    code: 0,
  });
}

export async function passTypesAndCheck(project: Project) {
  await passTypes(project);
  const { code, stdout, stderr } = await project.run("check", "--strict", "--json");
  expect({ code, stderr, findings: JSON.parse(stdout || "null") }).toEqual({
    code: 0,
    stderr: "",
    findings: [],
  });
}
