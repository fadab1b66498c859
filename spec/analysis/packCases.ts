import type { Changes } from "./plant";

/** One command with one view. Every finding in either file, or about its conditions, must be listed. */
export interface Case {
  /** The body of `doExecute(request)`. `OK` and `ERROR` are the statuses. */
  run?: string;
  members?: string;
  /** Code before the class. */
  above?: string;
  base?: string;
  /** Other command files, by what follows `Self` in their names. They have the same imports. */
  siblings?: Record<string, string>;
  view?: string;
  /** Views in the folder `Self`, by name. */
  partials?: Record<string, string>;
  /** Files in `public/Self`, by name. */
  publicFiles?: Record<string, string>;
  /** Its conditions, each a target and maybe a status. `$` is its view. Default: a backstop to it. */
  on?: string[];
  route?: string;
  /** Most cases are sketches. Set this for the rules about whole pages to count too. */
  isWhole?: boolean;
  finds?: string[];
  /** The severity that each of its findings has, where the code does not settle that. */
  severity?: string;
  /** A part of the message of one of its findings. */
  says?: string;
  /** Why requests cannot confirm its findings, if they cannot. The oracle then leaves it out. */
  unserved?: string;
}

/** What the cases of one app share. `imports`, `init` and `open` are code for its own file, each on one line. */
export interface Shared {
  files?: Changes;
  imports?: string;
  init?: string;
  open?: string;
  routes?: string;
}

const imports = "Command, json, redirect, redirectTo, respond, view";

/** The files of one app that has all these cases, so that they share a compiler. */
export function packCases(language: "ts" | "js", cases: readonly Case[], shared: Shared): Changes {
  const typed = language === "ts";
  const load = (names: string, from: string) =>
    typed ? `import { ${names} } from "${from}";\n` : `const { ${names} } = require("${from}");\n`;
  const files: Changes = { ...shared.files };
  const wiring: string[] = [];
  let routes = shared.routes ?? "";

  cases.forEach((one, index) => {
    const name = `Case${index}`;
    const own = (text: string) =>
      text.replaceAll("Self", name).replaceAll("/self", `/case${index}`);
    const head =
      load(typed ? "Command, type RequestHelper, type Status" : "Command", "qframe") +
      load("z", "zod") +
      "const OK = Command.CMD_SUCCESS, ERROR = Command.CMD_ERROR;\n";
    for (const [suffix, code] of Object.entries(one.siblings ?? {}))
      files[`commands/${name}${suffix}.${language}`] = own(head + code);
    files[`commands/${name}.${language}`] = own(
      `${head}${one.above ?? ""}\n` +
        `${typed ? "export" : "module.exports ="} class Self extends ${one.base ?? "Command"} {\n` +
        `${one.members ?? ""}\nasync doExecute(request${typed ? ": RequestHelper): Promise<Status>" : ")"} {\n` +
        `${one.run ?? "return OK;"}\n}\n}\n`,
    );
    files[`views/${name}.ejs`] = own(one.view ?? "");
    for (const [partial, text] of Object.entries(one.partials ?? {}))
      files[`views/${name}/${partial}.ejs`] = own(text);
    for (const [file, text] of Object.entries(one.publicFiles ?? {}))
      files[`public/${name}/${file}`] = text;
    if (one.route) routes += own(one.route.replace("]", "]\ncontroller = Self\n")) + "\n";
    const conditions = (one.on ?? ["$"]).map(
      (each) => `add("Self", ${each.replace("$", '"Self"')});`,
    );
    wiring.push(own(conditions.join(" ")).replaceAll("add(", "this.dispatcher.addCondition("));
  });
  files["application.ini"] = routes;
  files[`app.${language}`] =
    (shared.imports ?? "") +
    load(`ApplicationResources, SimpleCommandFactory, StackDispatcher, ${imports}`, "qframe") +
    `${typed ? "export default" : "module.exports ="} class App extends ApplicationResources { ` +
    `commands = new SimpleCommandFactory(); dispatcher = new StackDispatcher(); ` +
    `getCommandFactory() { return this.commands; } getDispatcher() { return this.dispatcher; } init() {\n` +
    `${wiring.join("\n")}\nthis.commands.addPackage("commands"); this.commands.setDefaultCommand("Case0");\n` +
    `${shared.init ?? ""} } async open() { ${shared.open ?? ""} } }`;

  return files;
}

/** The index of the case that a place belongs to. */
export function caseAt({ file, line }: { file: string; line: number }): number {
  return file.startsWith("app.") ? line - 3 : Number(/Case(\d+)/.exec(file)?.[1]);
}
