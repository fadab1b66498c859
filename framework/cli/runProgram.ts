import { join } from "node:path";
import { Command, CommanderError, Option } from "commander";
import { codeOf } from "../errors";
import { packageRoot } from "./packageRoot";
import { parseFlowFile } from "./parseFlowFile";
import { parsePort } from "./parsePort";
import { readFlags } from "./readFlags";
import { runTool, type Tool } from "./runTool";

const usageError = 2;

const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  qframe ${line}`).join("\n")}`;

/** What follows a script's name is the script's, even a flag that this program has too. */
function withScriptFlagsApart(args: string[]): string[] {
  const name = args[0] === "run" ? args.findIndex((arg, i) => i > 0 && !arg.startsWith("-")) : -1;
  return name < 0 ? args : args.toSpliced(name + 1, 0, "--");
}

/** Reads the command line, runs what it names, and resolves to the exit code. */
export async function runProgram(args: string[]): Promise<number> {
  let code = 0;
  const { version } = require(join(packageRoot, "package.json")) as { version: string };
  const program = new Command("qframe")
    .description("Creates, checks, builds and serves a qframe app. Run it in the app's root.")
    .version(version, "-v, --version")
    .showHelpAfterError('Add "--help" for usage and examples.')
    .addHelpText("after", examples("init", "dev", "make ShowReport", "check", "help build"))
    .addHelpText("after", "\nExit codes: 0 done, 1 failed or found an error, 2 wrong usage.")
    .exitOverride();
  const add = (name: string, summary: string, ...samples: string[]): Command =>
    program
      .command(name)
      .description(summary)
      .addHelpText("after", examples(...samples));
  const tool = (name: Tool) => async (options: object) => {
    code = await runTool(name, options);
  };
  const withAddress = (command: Command): Command =>
    command
      .option(
        "-p, --port <number>",
        "the port; 0 picks a free one (default: PORT, 3000)",
        parsePort,
      )
      .option("--host <name>", "the address to listen on (default: HOST, 127.0.0.1)");

  add("init", "write a new app into this folder", "init", "init --demo")
    .option("--demo", "write the task-list demo in place of the starter")
    .action((options) =>
      (require("./init") as typeof import("./init")).init(process.cwd(), options),
    );
  withAddress(
    add("dev", "serve the sources, and restart when they change", "dev", "dev --port 8080"),
  ).action(async (options) => {
    code = await (require("./dev/dev") as typeof import("./dev/dev")).dev(process.cwd(), options);
  });
  add("build", "check the app and its types, and write dist/", "build", "build --deploy release")
    .option("--deploy <folder>", "also write a folder with only what a server needs")
    .action(tool("build"));
  withAddress(
    add("start", "serve dist/ with plain Node", "start", "start --host 0.0.0.0 --port 8080"),
  ).action(tool("start"));
  add("run", "run a script: a command for the method CLI", "run CloseStale --days 30")
    .option("--dist", "run the build, even if the sources are there")
    .argument("<Name>", "the script's name")
    .argument("[flags...]", "its parameters and its form")
    .usage("[--dist] <Name> [--flag value]...")
    .action((name: string, flags: string[], options: object, command: Command) => {
      const params = readFlags(flags, (message) => command.error(`error: ${message}`));
      return tool("run")({ ...options, name, params });
    });
  add("make", "write a command and its view, and add their condition", "make ShowReport")
    .argument("<Name>", "the name of the command's class")
    .action((name: string) => tool("make")({ name }));
  const book = "add resource Book title:string pages:int published:date:optional";
  const generators = add("add", "write accounts or a resource into the app", "add accounts", book);
  const generator = (name: string, summary: string, sample: string): Command =>
    generators
      .command(name)
      .description(summary)
      .addHelpText("after", examples(sample))
      .option("--dry-run", "list the changes, and make none");
  generator("accounts", "registration, sign-in and reset by mail", "add accounts").action(
    tool("add"),
  );
  generator("resource", "a table, with pages to list, show, add, edit and delete", book)
    .argument("<Name>", "what one row is called")
    .argument(
      "[fields...]",
      "name:type, or name:type:optional; a type is string, text, int, decimal, boolean, date or datetime",
    )
    .option("--shared", "open the rows to all who are signed in")
    .action((name: string, fields: string[], options: object) =>
      tool("add")({ ...options, resource: { name, fields } }),
    );
  add("migrate", "run the database's migrations that are due", "migrate", "migrate --status")
    .addOption(new Option("--status", "only list them").conflicts("down"))
    .option("--down", "undo the last one, which the next start runs again")
    .action(tool("migrate"));
  add("routes", "list each address, with its command and targets", "routes", "routes --json")
    .option("--json", "print a JSON array")
    .action(tool("routes"));
  add(
    "check",
    "find broken pages, links and forms",
    "check",
    "check --strict --json",
    "check --watch",
  )
    .option("--json", "print a JSON array")
    .addOption(new Option("--sarif", "print SARIF 2.1, for code review tools").conflicts("json"))
    .option("--strict", "fail on a warning too")
    .addOption(
      new Option("--watch", "check again after each change, with tsc's errors too").conflicts([
        "json",
        "sarif",
        "strict",
      ]),
    )
    .action(async (options: { watch?: boolean }) => {
      if (!options.watch) return tool("check")(options);
      const { watchCheck } = require("./watch/watchCheck") as typeof import("./watch/watchCheck");
      code = await watchCheck(process.cwd());
    });
  add("lsp", "serve an editor with findings, completion and renaming", "lsp --stdio")
    .option("--stdio", "talk over standard input and output, which is the only way")
    .addOption(new Option("--clientProcessId <id>", "end when this process does").hideHelp())
    .action(() => (require("./lsp") as typeof import("./lsp")).lsp());
  add("flow", "draw how commands and views lead to each other", "flow", "flow --out flow.svg")
    .option(
      "--out <file>",
      "write a picture (.svg) or Mermaid text (.mmd) to this file",
      parseFlowFile,
    )
    .action(tool("flow"));

  // A reader that has seen enough, such as `head`, is no failure.
  process.stdout.on("error", (error) => {
    if (codeOf(error) !== "EPIPE") throw error;
  });
  try {
    await program.parseAsync(args.length > 0 ? withScriptFlagsApart(args) : ["--help"], {
      from: "user",
    });
    return code;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : usageError;
  }
}
