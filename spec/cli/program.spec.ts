import { plainApp, Project, stackFrame, usePackage } from "./project";

usePackage();

test.each([[[]], [["--help"]], [["start", "--help"]], [["help", "make"]]])(
  "%j shows usage with examples",
  async (args) => {
    expect(await new Project().succeed(...args)).toMatch(
      /^Usage: qframe[^]*Examples:\n {2}qframe /,
    );
  },
);

test("--version is the package's", async () => {
  expect(await new Project().succeed("--version")).toBe(
    `${require("../../package.json").version}\n`,
  );
});

test.each([
  [["biuld"], "Did you mean build?"],
  [["start", "--prot", "1"], "Did you mean --port?"],
  [["start", "--port", "http"], "A port is a number"],
  [["dev", "--port", "70000"], "A port is a number"],
  [["make"], "missing required argument"],
])("wrong usage %j exits 2", async (args, advice) => {
  const result = await new Project().run(...args);
  expect(result).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(advice) });
});

test.each(["dev", "build", "routes", "check", "flow"])("%s needs an app", async (tool) => {
  const { code, stderr } = await new Project().run(tool);
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/^There is no app\.ts.*qframe init.*\n$/),
  ]);
});

test.each([
  [
    "a syntax error",
    "const a = 1;\nconst = 2;",
    /Syntax error[^]*app\.ts:2:7[^]*> +2 \| const = 2/,
  ],
  ["a throw", "const a = 1;\nthrow new Error('No luck');", /No luck[^]*app\.ts:2:/],
  ["a missing package", "import 'left-out';", /Cannot find module 'left-out'/],
  ["no default export", "export class App {}", /app\.ts must default-export/],
])("%s is explained without a stack trace", async (_, source, message) => {
  const { code, stderr } = await new Project({ "app.ts": source }).run("routes");
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(stackFrame);
});

test("colour is for terminals, unless it is forced", async () => {
  const project = new Project(plainApp({ Home: "1" }));
  expect(await project.succeed("routes")).not.toContain("\x1b");
  expect((await project.launch(["routes"], { FORCE_COLOR: "1" }).ended).stdout).toContain("\x1b[");
});
