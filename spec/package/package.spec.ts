import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { Project, usePackage } from "../cli/project";
import { checkout, installed, npm, tarball, userEnv, withoutNodeSqlite } from "./packed";

usePackage();

const tool = (name: string) => join(checkout, "node_modules/.bin", name);
const node = (code: string, ...flags: string[]) =>
  execFileSync(process.execPath, [...flags, "-e", code], { cwd: installed, encoding: "utf8" });

test.each([
  ["publint", "--strict"],
  ["attw", "--profile=strict"],
])("%s finds nothing", (name, flag) => {
  const { status, stdout, stderr } = spawnSync(tool(name), [tarball, flag], { encoding: "utf8" });
  expect(status === 0 ? "" : `${status}\n${stdout}${stderr}`).toBe("");
});

test("it holds the library and the templates, and no source or leftover", () => {
  const root = join(installed, "node_modules/qframe");
  expect(readdirSync(join(root, "framework"), { recursive: true })).not.toContain("index.ts");
  expect(readdirSync(join(root, "lib"))).toEqual(
    expect.arrayContaining(["index.js", "index.d.ts"]),
  );
  expect(readdirSync(join(root, "lib"))).not.toContain(".tsbuildinfo");
});

test("require and import give the same names from each entry point", () => {
  const code = `
    import { createRequire } from "node:module";
    const require = createRequire(process.cwd() + "/");
    for (const entry of ["qframe", "qframe/database", "qframe/iterators", "qframe/testing"]) {
      const imported = await import(entry);
      const names = Object.keys(require(entry));
      console.log(names.length > 0 && names.every((name) => imported[name] === require(entry)[name]));
    }`;
  expect(node(code, "--input-type=module")).toBe("true\n".repeat(4));
});

test("a failed native build of SQLite does not stop the install, and is explained on use", () => {
  expect(existsSync(join(installed, "node_modules/better-sqlite3/build/Release"))).toBe(false);
  const code = `require("qframe/database").openDatabase("sqlite::memory:").catch((e) => console.log(e.code))`;
  expect(node(code, ...withoutNodeSqlite)).toBe("QF_DRIVER_MISSING\n");
});

test.each(["commonjs", "module"])("a %s starter goes from init to a request", async (type) => {
  const project = await Project.starter({ type });
  expect(npm(project.root, ["test"])).toMatch(/pass 2\n/);
  expect(await project.succeed("check", "--json", "--strict")).toBe("[]\n");
  npm(project.root, ["run", "build"]);

  for (const name of ["app.ts", "application.ini", "my_commands", "views", "public"]) {
    project.remove(name);
  }
  const server = await project.serve("start");
  expect((await server.get("/")).text).toContain("Your app is running");
  expect((await server.get("/site.css")).status).toBe(200);
  const body = new URLSearchParams({ name: "Ada" });
  expect((await server.get("/greet", { method: "POST", body })).status).toBe(303);
  expect(await server.stop()).toMatchObject({ code: 0, stderr: "" });
  expect([project.has("data/secret"), project.has("dist/data")]).toEqual([true, false]);
});

test("the demo passes its specs, builds and serves", async () => {
  // jest and a compiled SQLite come from the checkout.
  const env = { NODE_PATH: join(checkout, "node_modules") };
  const project = new Project();
  await project.succeed("init", "--demo");
  expect(project.read("app.ts")).toContain("TaskFacade");

  const options = { cwd: project.root, env: { ...userEnv, ...env }, encoding: "utf8" } as const;
  const { status, stderr } = spawnSync(tool("jest"), ["-i"], options);
  expect({ status, stderr }).toEqual({
    status: 0,
    stderr: expect.stringMatching(/Suites: 2 passed/),
  });

  await project.succeed("build");
  const server = await project.serve("start", env);
  expect((await server.get("/tasks/new")).status).toBe(200);
  await server.stop();
  expect(project.has("data/tasks.db")).toBe(true);
}, 300_000);
