import { Project, usePackage } from "./project";

usePackage();

test("it keeps the qframe dependency, adds scripts, and prints the next step", async () => {
  const project = new Project();
  const before = JSON.parse(project.read("package.json"));
  expect(await project.succeed("init")).toMatch(/Next:\n {2}npx qframe dev\n {2}npm test\n$/);
  expect(JSON.parse(project.read("package.json"))).toMatchObject({
    dependencies: { qframe: before.dependencies.qframe },
    scripts: { dev: "qframe dev", build: "qframe build", start: "qframe start" },
  });
  expect(project.read(".gitignore")).toContain("/data/");
});

test("it overwrites no file and no script, but for npm's placeholder", async () => {
  const scripts = { dev: "mine", test: 'echo "Error: no test specified" && exit 1' };
  const project = new Project({ "views/home.ejs": "mine", ".gitignore": "" }, { scripts });
  const output = await project.succeed("init");
  expect(output).toMatch(/kept +views\/home\.ejs/);
  expect(output).toMatch(/kept +\.gitignore.*let it list \.env and data/);
  expect(project.read("views/home.ejs")).toBe("mine");
  expect(JSON.parse(project.read("package.json")).scripts).toMatchObject({
    dev: "mine",
    test: expect.stringContaining("--test"),
  });
});

test("package.json keeps its indentation and line ends", async () => {
  const project = new Project({ "package.json": '\uFEFF{\r\n\t"name": "shop"\r\n}\r\n' });
  await project.succeed("init");
  expect(project.read("package.json")).toMatch(/^\{\r\n\t"name": "shop",\r\n\t"scripts"/);
});

test.each([
  [{ "app.js": "" }, "There is an app here already"],
  [{ "package.json": "{ name" }, "Cannot read package.json"],
])("beside %j it writes nothing", async (files, reason) => {
  const project = new Project(files);
  expect(await project.run("init")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(reason),
  });
  expect(project.has("views")).toBe(false);
});
