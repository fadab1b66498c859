import { Project, usePackage } from "./project";

usePackage();

let project: Project;

beforeAll(async () => {
  project = await Project.starter();
  project.replace(
    "app.ts",
    "  getCommandFactory",
    '  override open() { throw new Error("opened"); }\n  getCommandFactory',
  );
  project.replace(
    "app.ts",
    "    this.commands.addPackage",
    `console.log("noise"); setInterval(() => {}, 1000);
    this.dispatcher.addCondition("*", redirect("Home"), "signed-out");
    this.commands.addPackage`,
  );
  project.replace(
    "my_commands/Greet.ts",
    "export class Greet extends Command {",
    `const signedIn = () => "signed-out";
    export class Greet extends Command {
      static override methods = ["POST"];
      static override guards = [signedIn];`,
  );
});

test("--json lists each address, opens nothing, and is not spoilt by what the app prints", async () => {
  expect(JSON.parse(await project.succeed("routes", "--json"))).toEqual([
    {
      address: "/",
      methods: ["GET", "POST"],
      command: "Home",
      guards: [],
      targets: [{ status: "*", target: "view home" }],
    },
    {
      address: "/greet",
      methods: ["POST"],
      command: "Greet",
      guards: ["signedIn"],
      targets: [
        { status: "signed-out", target: "redirect Home" },
        { status: "CMD_SUCCESS", target: "redirect Home" },
        { status: "*", target: "view greet" },
      ],
    },
  ]);
});

test("the table has the same", async () => {
  expect(await project.succeed("routes")).toMatch(
    /^\/greet +POST +Greet +signedIn +signed-out -> /m,
  );
});
