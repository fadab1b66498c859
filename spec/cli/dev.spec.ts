import { renameSync } from "node:fs";
import { waitFor } from "../support/programs";
import { plainApp, Project, usePackage } from "./project";

usePackage();

type Server = Awaited<ReturnType<Project["serve"]>>;

const shows = (server: Server, path: string, text: string) =>
  waitFor(`"${text}" at ${path}`, async () => {
    const page = await server.get(path);
    return page.text.includes(text) && page;
  });

describe.each(["commonjs", "module"])("a %s starter", (type) => {
  let project: Project;
  let server: Server;

  beforeAll(async () => {
    project = await Project.starter({ type });
    server = await project.serve("dev");
  });
  afterAll(() => server.stop());

  test("a request is logged on one line, with its commands and view", async () => {
    await server.get("/greet", { method: "POST", body: new URLSearchParams({ name: "" }) });
    await server.prints(/^POST \/greet 422 [\d.]+ ms Greet:CMD_ERROR -> greet$/m);
  });

  test("a changed view shows on the next request, and its findings follow", async () => {
    project.replace("views/home.ejs", "step.effect", "step.efect ?? 'unknown'");
    expect((await server.get()).text).toContain("unknown.");
    await server.prints(/views\/home\.ejs:6:\d+ error view-type/);
    expect(server.output.stdout).not.toContain("Restarting");
  });

  test("changed code and routes restart the app, and no request is refused meanwhile", async () => {
    project.replace("my_commands/Home.ts", "npm test", "npm run specs");
    // The old process has been let go by now, and the new one has yet to load the app.
    await server.prints(/Home\.ts changed\. Restarting/);
    expect((await server.get()).text).toContain("npm run specs");
    project.write({ "application.ini": "[/hello]\ncontroller = Greet" });
    await shows(server, "/hello", "Your name");
  });

  test("a 404 lists the routes", async () => {
    expect((await server.get("/nowhere")).text).toMatch(/\/hello +Greet/);
  });

  test("a throw shows the line of the source, in the browser and in the log", async () => {
    const line = 'if (request.getParam("fail")) throw new Error("Asked to");';
    project.replace("my_commands/Home.ts", "    return Command", `    ${line}\n    return Command`);
    const { text } = await shows(server, "/?fail=1", "Asked to");
    const lines = project.read("my_commands/Home.ts").split("\n");
    const place = `my_commands/Home\\.ts:${lines.indexOf(`    ${line}`) + 1}`;
    expect(text).toMatch(new RegExp(`${place}<[^]*<mark>.*Asked to[^]*Home: did not finish`));
    await server.prints(new RegExp(`Asked to\\n\\n${place}:`));
  });

  test.each(["app.ts", "my_commands/Greet.ts"])(
    "a syntax error in %s shows until it is mended",
    async (file) => {
      const before = project.read(file);
      project.write({ [file]: `\nconst <b> = 1;\n${before}` });
      const { status, text } = await shows(server, "/", "The app is not running");
      expect([status, text]).toEqual([500, expect.stringContaining(`${file}:2`)]);
      expect(text).toContain("const &lt;b&gt;");
      project.write({ [file]: before });
      await shows(server, "/", "Your app is running");
    },
  );
});

test("new folders, files saved by renaming and .env are all seen", async () => {
  const project = new Project(plainApp({ Home: "process.env.GREETING" }));
  project.write({ ".env": "GREETING=hej" });
  const server = await project.serve("dev");
  expect((await server.get()).text).toBe("hej");
  project.write({ ".env": "GREETING=moi" });
  await shows(server, "/", "moi");
  for (const text of ["first", "second"]) {
    project.write({ "commands/a/b/.swap": plainApp({ Deep: `"${text}"` })["commands/Deep.js"]! });
    renameSync(project.path("commands/a/b/.swap"), project.path("commands/a/b/Deep.js"));
    await shows(server, "/?cmd=Deep", text);
  }
  await server.stop();
});

test("an app that could not open is tried again without a change", async () => {
  const open = 'open() { require("fs").readFileSync("data/up"); }';
  const project = new Project(plainApp({ Home: '"home"' }, open));
  const server = await project.serve("dev");
  expect(await server.get()).toMatchObject({
    status: 500,
    text: expect.stringContaining("ENOENT"),
  });
  project.write({ "data/up": "" });
  await waitFor("a start", async () => (await server.get()).text === "home");
  await server.stop();
});

test("an app stuck in a loop is replaced", async () => {
  const project = new Project(
    plainApp({ Home: '(() => { console.log("looping"); for (;;); })()' }),
  );
  const server = await project.serve("dev");
  const stuck = server.get().catch(() => "cut");
  await server.prints(/looping/);
  project.write({ "commands/Home.js": plainApp({ Home: '"mended"' })["commands/Home.js"]! });
  expect(await stuck).toBe("cut");
  await shows(server, "/", "mended");
  await server.stop();
});

test.each([
  ["SIGINT", 0],
  ["SIGKILL", null],
] as const)("after %s the app closes, and no process is left", async (signal, code) => {
  const open = 'open() { setInterval(() => {}, 1000); this.onClose(() => console.log("closed")); }';
  const server = await new Project(plainApp({ Home: "1" }, open)).serve("dev");
  server.child.kill(signal);
  // This waits for every process that shares the output.
  expect(await server.ended).toMatchObject({ code, stdout: expect.stringContaining("closed") });
});

test("the app is told where dev listens", async () => {
  const server = await new Project(plainApp({ Home: "process.env.QFRAME_DEV_ORIGIN" })).serve(
    "dev",
  );
  expect((await server.get()).text).toBe(server.url);
  await server.stop();
});
