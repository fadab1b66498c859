import { plainApp, Project, usePackage } from "./project";

usePackage();

test("it adds one line to app.ts, and a page that passes the check", async () => {
  const project = await Project.starter();
  const before = `\uFEFF${project.read("app.ts").replaceAll("\n", "\r\n")}`;
  project.write({ "app.ts": before });
  await project.succeed("make", "show-report");

  const line = '\r\n    this.dispatcher.addCondition("ShowReport", "show-report");';
  expect(project.read("app.ts")).toBe(before.replace("CMD_SUCCESS);", `$&${line}`));
  expect(await project.succeed("build")).toContain("No problems found");
  const server = await project.serve("start");
  expect((await server.get("/?cmd=ShowReport")).text).toMatch(/<nav>[^]*<h1>Show report<\/h1>/);
  await server.stop();
});

test("its page passes the check in the demo too", async () => {
  const project = new Project();
  await project.succeed("init", "--demo");
  await project.succeed("make", "ShowReport");
  expect(await project.succeed("check", "--strict")).toContain("No problems found");
});

test.each([
  ["greet", "The command Greet exists already"],
  ["Layout", "views/layout.ejs exists already"],
  ["../Up", "cannot name a class"],
  ["Command", "Try ShowCommand"],
  [" object ", "Try ShowObject"],
])("%s is refused, and nothing is written", async (name, reason) => {
  const project = await Project.starter();
  const before = project.read("app.ts");
  expect(await project.run("make", name)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(reason),
  });
  expect([project.read("app.ts"), project.has("my_commands/Layout.ts")]).toEqual([before, false]);
});

const esmApp = {
  "app.js": `import * as q from 'qframe'
export default class extends q.ApplicationResources {
  #commands = new q.SimpleCommandFactory()
  #pages = new q.SimpleDispatcher('templates')
  init() {
    this.#commands.addPackage('src/commands') // all of them
  }
  getCommandFactory() { return this.#commands }
  getDispatcher() { return this.#pages }
}
`,
};

test.each([
  ["commonjs", plainApp({ Home: '"home"' }), "commands/About.js"],
  ["module", esmApp, "src/commands/About.js"],
])("a %s app in plain JavaScript works with every command", async (type, files, made) => {
  const project = new Project(files, { type });
  expect(await project.succeed("make", "About")).toContain(made);
  expect(await project.succeed("routes")).toMatch(/cmd=About .*view about/);
  expect(await project.succeed("flow")).toContain("About");
  await project.succeed("build");
  for (const tool of ["dev", "start"] as const) {
    const server = await project.serve(tool);
    expect((await server.get("/?cmd=About")).text).toBe("<h1>About</h1>\n");
    await server.stop();
  }
});
