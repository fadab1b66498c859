import { readdirSync, symlinkSync } from "node:fs";
import { plainApp, Project, stackFrame, usePackage } from "./project";

usePackage();

test("a build holds nothing stale or private, and one that fails leaves the last", async () => {
  const project = await Project.starter();
  project.write({
    "dist/views/old.ejs": "",
    ".env": "A=1",
    "data/app.db": "",
    "notes.txt": "",
    "my_commands/Home.spec.ts": "not even code",
    "public/.well-known/security.txt": "",
  });
  symlinkSync(project.path("notes.txt"), project.path("public/notes.txt"));
  await project.succeed("build");
  const built = () =>
    readdirSync(project.path("dist"), { recursive: true, encoding: "utf8" })
      .filter((name) => /\w\.(?!map$)\w+$/.test(name))
      .sort();
  const files = [
    ".sources.json",
    "app.js",
    "application.ini",
    "my_commands/Greet.js",
    "my_commands/Home.js",
    "public/.well-known/security.txt",
    "public/site.css",
    "views/greet.ejs",
    "views/home.ejs",
    "views/layout.ejs",
  ];
  expect(built()).toEqual(files);
  expect(JSON.parse(project.read("dist/my_commands/Home.js.map")).sources).toEqual([
    "../../my_commands/Home.ts",
  ]);

  project.write({ "rates.ts": 'export const rate: number = "high";' });
  const { code, stdout, stderr } = await project.run("build");
  expect([code, stdout]).toEqual([1, expect.stringContaining("rates.ts(1,14): error TS2322")]);
  expect(stderr).toBe("TypeScript found an error, so nothing was built.\n");
  expect(built()).toEqual(files);
});

test.each(["commonjs", "module"])("what dev can load, a %s build can", async (type) => {
  const project = await Project.starter({ type });
  project.replace("tsconfig.json", '"strict"', '"paths": { "@/*": ["./src/*"] }, "strict"');
  project.replace("app.ts", 'Dispatcher("views")', 'Dispatcher("src/pages")');
  project.replace(
    "app.ts",
    "    this.commands.addPackage",
    `    this.configure({ publicDir: "web", routesFile: "config/routes.conf" });\n    this.commands.addPackage`,
  );
  project.remove("views");
  project.write({
    "config/routes.conf": "[/words]\ncontroller = Home",
    "web/site.js": "export default window;",
    "src/pages/home.ejs": "<%= text %>",
    "src/pages/greet.ejs": "",
    "src/words/index.ts": 'export { two } from "./two.js"; export const one = "one";',
    "src/words/two.ts": 'export const two = "two";',
    "src/three.json": '{ "three": "three" }',
    "src/four.ts": 'export const four = "four";',
    "src/five.txt": "five",
    "my_commands/Home.ts": `import { readFileSync } from "node:fs";
      import { Command, type RequestHelper } from "qframe";
      import { one, two } from "@/words";
      import data from "../src/three.json";
      export class Home extends Command {
        protected async doExecute(request: RequestHelper) {
          const { four } = await import("../src/four");
          const five = readFileSync(${type === "module" ? 'new URL("../src/five.txt", import.meta.url)' : '__dirname + "/../src/five.txt"'});
          request.saveVar("text", [one, two, data.three, four, five].join(" "));
          return Command.CMD_SUCCESS;
        }
      }`,
  });
  await project.succeed("build");
  for (const tool of ["dev", "start"] as const) {
    const server = await project.serve(tool);
    expect((await server.get("/words")).text).toBe("one two three four five");
    expect((await server.get("/site.js")).text).toBe("export default window;");
    await server.stop();
  }
});

test("a build that plain Node cannot start is not kept", async () => {
  const project = new Project({ ...plainApp({ Home: "1" }), "settings.txt": "" });
  project.replace(
    "app.js",
    "init() {",
    'init() { require("fs").readFileSync(__dirname + "/settings.txt");',
  );
  const { code, stderr } = await project.run("build");
  expect([code, stderr]).toEqual([1, expect.stringMatching(/settings\.txt[^]*was not kept/)]);
  expect(stderr).not.toMatch(stackFrame);
  expect(readdirSync(project.root).filter((name) => name.includes("dist"))).toEqual([]);
});
