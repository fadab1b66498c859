import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { Project, usePackage } from "../cli/project";
import { checkout, userEnv } from "../package/packed";

// The archive is what `qframe init --demo` of release 0.1.0 wrote, after some use: with its .env,
// its database, and in cookie.txt an editor's session, sealed under a clock set a century ahead.
// Never change it. A later release adds an archive of its own.
const archive = join(__dirname, "demo-0.1.0.tar.gz");

/** jest and a compiled SQLite come from the checkout. */
const env = { NODE_PATH: join(checkout, "node_modules") };

usePackage();

function unpack(project: Project, ...paths: string[]) {
  execFileSync("tar", ["-xzf", archive, "-C", project.root, ...paths]);
}

async function expectStoredDataToOpen(project: Project) {
  await project.succeed("build");
  const server = await project.serve("start", env);
  const signedIn = { headers: { cookie: project.read("cookie.txt") } };
  expect((await server.get("/")).text).toContain("Café rota &amp; &lt;keys&gt;");
  expect((await server.get("/staff", signedIn)).text).toContain("Only for staff");
  expect((await server.get("/staff")).text).not.toContain("Only for staff");
  const body = new URLSearchParams({ password: "sample password" });
  expect((await server.get("/editor/sign-in", { method: "POST", body })).status).toBe(303);
  expect(await server.stop()).toMatchObject({ code: 0, stderr: "" });
}

test("an app of 0.1.0 passes its own specs, builds, and opens what it stored", async () => {
  const project = new Project();
  unpack(project);
  const options = { cwd: project.root, env: { ...userEnv, ...env }, encoding: "utf8" } as const;
  const { status, stderr } = spawnSync(join(checkout, "node_modules/.bin/jest"), ["-i"], options);
  expect({ status, stderr }).toEqual({
    status: 0,
    stderr: expect.stringMatching(/Suites: 2 passed/),
  });
  await expectStoredDataToOpen(project);
}, 400_000);

test("today's demo opens the database, .env and cookie of 0.1.0", async () => {
  const project = new Project();
  await project.succeed("init", "--demo");
  unpack(project, "./data", "./.env", "./cookie.txt");
  await expectStoredDataToOpen(project);
}, 400_000);
