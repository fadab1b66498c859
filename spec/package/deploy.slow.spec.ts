import { Project, usePackage } from "../cli/project";

usePackage();

describe("a built script that is run from the project's root", () => {
  let project: Project;
  beforeAll(async () => {
    project = await Project.starter();
    project.write({
      "embed.ts": `import { Controller } from "qframe";
import App from "./app";
void Controller.create(new App()).then(async (controller) => {
  console.log(await (await controller.fetch(new Request("http://app.test/"))).text());
  await controller.close();
});`,
    });
    await project.succeed("build");
  });
  const node = (...args: string[]) => project.spawn(process.execPath, args).ended;

  test.each([[[]], [["--enable-source-maps"]]])("serves the build, with %j", async (flags) => {
    const { stdout, stderr } = await node(...flags, "dist/embed.js");
    expect([stdout, stderr]).toEqual([expect.stringContaining("Your app is running"), ""]);
  });

  test("gets one problem and its remedy if another compiler made it", async () => {
    project.remove("dist/.sources.json");
    const { stderr } = await node("dist/embed.js");
    expect(stderr).toMatch(/The app has a problem:\n.*runs from dist.*\{ root: "dist" \}/);
  });
});

describe("build --deploy", () => {
  test("refuses a folder that holds something, and leaves it", async () => {
    const project = await Project.starter();
    project.write({ "release/data/app.db": "precious" });
    const { code, stderr } = await project.run("build", "--deploy", "release");
    expect([code, stderr]).toEqual([1, expect.stringContaining("a new or empty folder")]);
    expect(project.read("release/data/app.db")).toBe("precious");
  });

  test("writes nothing if the app imports a package that is only for development", async () => {
    const project = await Project.starter();
    project.write({ "app.ts": `import "tsx/cjs/api";\n${project.read("app.ts")}` });
    const { code, stderr } = await project.run("build", "--deploy", "release");
    expect([code, stderr]).toEqual([1, expect.stringMatching(/tsx[^]*must be in "dependencies"/)]);
    expect(project.has("release")).toBe(false);
  });
});
