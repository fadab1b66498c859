import { check, type Changes } from "./plant";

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
  finds?: string[];
  /** The severity that each of its findings has, where the code does not settle that. */
  severity?: string;
  /** A part of the message of one of its findings. */
  says?: string;
}

const imports = "Command, json, redirect, redirectTo, respond, view";

/** Tests many cases in one app, so that they share a compiler. `Self` in a case is its command. */
export function testCases(
  language: "ts" | "js",
  cases: Record<string, Case>,
  /** `imports` and `init` are code for the app's own file, each on one line. */
  shared: { files?: Changes; imports?: string; init?: string; routes?: string } = {},
) {
  const typed = language === "ts";
  const load = (names: string, from: string) =>
    typed ? `import { ${names} } from "${from}";\n` : `const { ${names} } = require("${from}");\n`;
  const files: Changes = { ...shared.files };
  const wiring: string[] = [];
  let routes = shared.routes ?? "";

  Object.values(cases).forEach((one, index) => {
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
    `${shared.init ?? ""} } }`;

  let findings: Awaited<ReturnType<typeof check>>;
  beforeAll(async () => {
    findings = await check(undefined, files);
  });
  const ownerOf = ({ file, line }: (typeof findings)[number]) =>
    file.startsWith("app.") ? line - 3 : Number(/Case(\d+)/.exec(file)?.[1]);

  Object.entries(cases).forEach(([title, { finds = [], severity, says }], index) => {
    test(`${title}: ${finds.join(", ") || "nothing"}`, () => {
      const own = findings.filter((finding) => ownerOf(finding) === index);
      const told = own.map(({ code, message }) => `${code} ${message}`).sort();
      expect(told).toEqual(finds.toSorted().map((code) => expect.stringMatching(`^${code} `)));
      if (severity) expect(own.map((one) => one.severity)).toEqual(own.map(() => severity));
      if (says) expect(told).toContainEqual(expect.stringContaining(says));
    });
  });
  test("nothing is found outside the cases", () => {
    expect(findings.filter((one) => !(ownerOf(one) < Object.keys(cases).length))).toEqual([]);
  });
}
