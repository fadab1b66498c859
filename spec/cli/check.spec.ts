import { Project, usePackage } from "./project";

usePackage();

test("an error exits 1 with its source, and stops a build", async () => {
  const project = await Project.starter();
  project.replace("views/home.ejs", "step.effect", "step.efect");
  const frame = /views\/home\.ejs:6:\d+ error view-type[^]*6 \| .*step\.efect/;
  for (const tool of ["check", "build"]) {
    expect(await project.run(tool)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(frame),
    });
  }
  expect(project.has("dist")).toBe(false);
});

test("a warning fails only with --strict", async () => {
  const project = await Project.starter();
  project.write({ "views/old.ejs": "old" });
  expect(await project.succeed("check")).toContain("1 warning");
  const { code, stdout } = await project.run("check", "--strict", "--json");
  const finding = { file: "views/old.ejs", line: 1, column: 1, severity: "warning" };
  expect([code, JSON.parse(stdout)]).toEqual([
    1,
    [{ ...finding, code: "unused-view", message: expect.any(String) }],
  ]);
});

test("an app that does not load is a finding", async () => {
  const { code, stdout } = await new Project({ "app.ts": "\nconst = 1;" }).run("check", "--json");
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject([
    { file: "app.ts", line: 2, column: 7, code: "start-up" },
  ]);
});

test("a command that does not load is a finding at its line, whoever transpiles it", async () => {
  const project = await Project.starter();
  const failing = (reason: string) => `type Unused = 1;\n\nthrow new Error(${reason});\n`;
  project.write({
    "my_commands/Plain.ts": failing('"plain"'),
    "my_commands/Meta.ts": failing("typeof import.meta.url"),
    "my_commands/broken/Typo.ts": "\nconst = 1;",
    "my_commands/broken/Beside.ts": failing('"beside"'),
  });
  const { stdout } = await project.run("check", "--json");
  const saying = (text: string) => expect.stringContaining(text);
  expect(JSON.parse(stdout)).toMatchObject([
    { file: "my_commands/broken/Beside.ts", line: 3, message: saying(": beside") },
    { file: "my_commands/broken/Typo.ts", message: saying("Expected identifier") },
    { file: "my_commands/Meta.ts", line: 3, message: saying(": string") },
    { file: "my_commands/Plain.ts", line: 3, column: 7, message: saying(": plain") },
  ]);
});

test("flow prints Mermaid, or writes what --out names", async () => {
  const project = await Project.starter();
  expect(await project.succeed("flow")).toMatch(/^flowchart [^]*Greet/);
  await project.succeed("flow", "--out", "docs/flow.svg");
  expect(project.read("docs/flow.svg")).toMatch(/<svg[^]*Greet/);
  const before = project.read("app.ts");
  expect((await project.run("flow", "--out", "app.ts")).code).toBe(2);
  expect(project.read("app.ts")).toBe(before);
});
