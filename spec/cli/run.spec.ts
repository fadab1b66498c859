import { plainApp, Project, usePackage } from "./project";

usePackage();

const script = `import { Command, type RequestHelper, type Status } from "qframe";
import { z } from "zod";

const Options = z.object({
  days: z.int("Give a number of days"),
  tag: z.array(z.string()),
  dist: z.boolean(),
  end: z.string().optional(),
});

export class CloseStale extends Command {
  static override methods = ["CLI"];

  protected async doExecute(request: RequestHelper): Promise<Status> {
    const { data } = await request.requireForm(Options);
    if (data.end === "throw") throw new Error("The archive is full");
    console.log("from the sources");
    request.setMessage(JSON.stringify(data));
    return data.end ?? Command.CMD_SUCCESS;
  }
}
`;

let project: Project;
beforeAll(() => {
  const open = `open() { this.onClose(() => console.log("closed")); setInterval(() => {}, 1000); }`;
  project = new Project({ ...plainApp({ Home: "1" }, open), "commands/CloseStale.ts": script });
});

test("flags after the name are the script's form, even those that qframe has too", async () => {
  const flags = ["--days", "-3", "--tag=a=b", "--dist", "--tag", "ü c", "--version", "--help"];
  expect(await project.run("run", "closestale", ...flags)).toEqual({
    code: 0,
    stdout: 'from the sources\n{"days":-3,"tag":["a=b","ü c"],"dist":true}\nclosed\n',
    stderr: "",
  });
});

test.each([
  [["CloseStale", "--days"], 2, "--days: Give a number of days"],
  [["CloseStale", "30"], 2, '"30" belongs to no flag'],
  [["CloseStale", "--days", "1", "--end", "busy"], 1, 'CloseStale ended with "busy".'],
  [["CloseStale", "--days", "1", "--end", "throw"], 1, "The archive is full"],
  [["Home"], 1, "Home is not a script"],
  [["--dist", "CloseStale"], 1, "There is no build"],
])("run %p exits with %d", async (args, code, text) => {
  expect(await project.run("run", ...args)).toMatchObject({
    code,
    stderr: expect.stringContaining(text),
  });
});

test("it runs the build if told to, and where there are no sources", async () => {
  await project.succeed("build");
  project.replace("commands/CloseStale.ts", "from the sources", "changed since");
  expect(await project.succeed("run", "CloseStale", "--days=1")).toContain("changed since");
  expect(await project.succeed("run", "--dist", "CloseStale", "--days=1")).toContain(
    "from the sources",
  );
  project.remove("app.js");
  expect(await project.succeed("run", "CloseStale", "--days=1")).toContain("from the sources");
});

test("a script that can never finish is a failure", async () => {
  const stuck = script.replace(
    'throw new Error("The archive is full")',
    "await new Promise(() => {})",
  );
  const alone = new Project({ ...plainApp({ Home: "1" }), "commands/CloseStale.ts": stuck });
  expect(await alone.run("run", "CloseStale", "--days=1", "--end=throw")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("a promise that nothing can settle"),
  });
});
