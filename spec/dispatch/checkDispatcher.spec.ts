import { readFileSync } from "node:fs";
import { Command, json, redirect, view, type CommandClass, type Target } from "qframe";
import { command, startApp, type AppPlan, type PlannedApp } from "../support/app";

/** The lines of the start-up error. A place in this file becomes the text that stands there. */
async function problemsOf(plan: AppPlan) {
  const error = await startApp(plan).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toMatchObject({ code: "QF_STARTUP" });
  const source = readFileSync(__filename, "utf8").split("\n");
  return (error.message as string)
    .split("\n  ")
    .slice(1)
    .map((line) =>
      line.replace(/^.*\.spec\.ts:(\d+):/, (_, n) => `<${/\w+(?=\()/.exec(source[n - 1])}>`),
    )
    .map((line) => line.replaceAll("\\", "/"));
}

test("every problem is listed at once, with its place and near match, before open()", async () => {
  const open = jest.fn();
  const problems = await problemsOf({
    files: {
      "application.ini": "[/new]\ncontroller = AddTsk",
      "views/main.ejs": '<% layout("/layout") %><%- include("parts/row") %>',
      "views/layout.ejs": "<html>\n<%= title",
      "views/parts/row.ejs": "<tr>\n\n<%= 1 + %>",
      "views/errors/404.ejs": "<% if (true) { %>",
    },
    commands: [command("AddTask"), command("addtask"), command("Home")],
    open,
    init: ({ commands, dispatcher }) => {
      commands.setDefaultCommand("Hom");
      dispatcher.addCondition("AdTask", "main");
      dispatcher.addCondition("Home", view("mian"));
      dispatcher.addCondition("Home", redirect("Elsewhere"), "done");
      dispatcher.addStackCondition([["Hoem"]], json());
    },
  });
  expect(problems).toEqual([
    "The command addtask shares its name with another, AddTask. Rename one of them. (QF_DUPLICATE_COMMAND)",
    '<setDefaultCommand> Unknown command "Hom". Did you mean "Home"? (QF_UNKNOWN_COMMAND)',
    'application.ini:2: Unknown command "AddTsk". Did you mean "AddTask"? (QF_UNKNOWN_COMMAND)',
    '<addCondition> Unknown command "AdTask". Did you mean "AddTask"? (QF_UNKNOWN_COMMAND)',
    "views/layout.ejs:2: The view does not compile: A tag is not closed with %>. (QF_VIEW_SYNTAX)",
    expect.stringMatching(/^views\/parts\/row\.ejs:3: The view does not compile: Unexpected token/),
    '<addCondition> The view "mian" does not exist: there is no views/mian.ejs. Did you mean "main"? (QF_MISSING_VIEW)',
    '<addCondition> Unknown command "Elsewhere". (QF_UNKNOWN_COMMAND)',
    '<addStackCondition> Unknown command "Hoem". Did you mean "Home"? (QF_UNKNOWN_COMMAND)',
    "views/errors/404.ejs:1: The view does not compile: The braces of its blocks do not match. (QF_VIEW_SYNTAX)",
  ]);
  expect(open).not.toHaveBeenCalled();
});

test.each<[string, (dispatcher: PlannedApp["dispatcher"]) => void, string]>([
  [
    "a status for a target",
    (d) => d.addCondition("*", 200 as unknown as Target),
    "is not a target",
  ],
  [
    "a status that cannot be",
    (d) => d.addCondition("*", json(), "200"),
    '"200", which is not a status',
  ],
  ["a view outside the folder", (d) => d.addCondition("*", "../app"), "is outside views/"],
  [
    "json() of a name of views",
    (d) => d.addCondition("*", json("message")),
    'cannot send "message"',
  ],
  ["an empty stack", (d) => d.addStackCondition([], json()), "would match every request"],
])("%s stops the start", async (_, wire, message) => {
  const problems = await problemsOf({ init: (app) => wire(app.dispatcher) });
  expect(problems).toEqual([expect.stringContaining(message)]);
});

test("a view must exist for every language", async () => {
  const problems = await problemsOf({
    files: { "views/main.de.ejs": "" },
    settings: { languages: ["en", "de"] },
    init: ({ dispatcher }) => dispatcher.addCondition("*", "main"),
  });
  expect(problems).toEqual([expect.stringContaining("It is needed for en.")]);
});

class Overrides extends Command {
  override async execute() {
    return Command.CMD_SUCCESS;
  }
  protected doExecute() {
    return Command.CMD_SUCCESS;
  }
}

test.each([
  [Overrides, "Overrides overrides execute(), which would skip its guards"],
  [command("A", undefined, { methods: ["PSOT"] }), "A.methods must be a list of HTTP methods"],
  [command("A", undefined, { methods: "POST" as never }), "A.methods must be a list"],
  [
    command("A", undefined, { guards: [undefined as never] }),
    "A.guards must be a list of functions",
  ],
  [class Plain {} as unknown as CommandClass, '"Plain" is not a class with a doExecute method'],
])("a bad command stops the start (%#)", async (bad, message) => {
  expect(await problemsOf({ commands: [bad] })).toEqual([expect.stringContaining(message)]);
});

test("wiring cannot change after the start", async () => {
  let app!: PlannedApp;
  await startApp({ init: (planned) => void (app = planned) });
  for (const change of [
    () => app.commands.addPackage("more"),
    () => app.commands.addCommand(command("Late")),
    () => app.commands.setDefaultCommand("Late"),
    () => app.dispatcher.addCondition("*", json()),
    () => app.dispatcher.addStackCondition([["Late"]], json()),
    () => app.addFilter(() => {}),
    () => app.configure({}),
  ]) {
    expect(change).toThrow(expect.objectContaining({ code: "QF_FROZEN" }));
  }
});
