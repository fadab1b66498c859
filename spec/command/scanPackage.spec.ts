import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { json } from "qframe";
import { folderWith, startApp } from "../support/app";

const body = "extends Command { doExecute() { return 200; } }";
const required = `const { Command } = require("qframe");\n`;
const imported = `import { Command } from "qframe";\n`;
const mustNotLoad = "throw new Error('This file must not be loaded');";

const commonJs = {
  "p/Named.js": `${required}exports.Named = class Named ${body}`,
  "p/InObject.js": `${required}class InObject ${body}; module.exports = { InObject };`,
  "p/Whole.js": `${required}module.exports = class Whole ${body}`,
  "p/Nameless.cjs": `${required}module.exports = class ${body}`,
  "p/Assigned.js": `${required}exports.Assigned = class ${body}`,
  "p/Compiled.js": `${required}exports.__esModule = true; exports.default = class Compiled ${body}`,
  "p/admin/deep/lowercase.js": `${required}exports.LowerCase = class LowerCase ${body}`,
};
const typeScript = {
  "p/TsNamed.ts": `${imported}export class TsNamed ${body}`,
  "p/TsDefault.ts": `${imported}export default class TsDefault ${body}`,
  "p/TsNameless.ts": `${imported}export default class ${body}`,
  "p/Beside.ts": `${imported}export class Beside ${body}`,
  "p/Beside.js": mustNotLoad,
};
const esModules = {
  "p/EsNamed.mjs": `${imported}export class EsNamed ${body}`,
  "p/EsDefault.mjs": `${imported}export default class EsDefault ${body}`,
  "p/EsNameless.mjs": `${imported}await null; export default class ${body}`,
  "p/EsTyped.mts": `${imported}export class EsTyped ${body}`,
  "p/es/package.json": '{ "type": "module" }',
  "p/es/EsByType.js": `${imported}export class EsByType ${body}`,
};
const passedOver = {
  "p/format.js": "exports.format = () => 1; exports.nothing = null;",
  "p/Base.js": `${required}exports.Base = class Base extends Command {}`,
  "p/index.js": `module.exports = { ...require("./Named") };`,
  "p/Named.spec.ts": mustNotLoad,
  "p/Named.test.js": mustNotLoad,
  "p/types.d.ts": mustNotLoad,
  "p/.#Named.js": mustNotLoad,
  "p/Named.js~": mustNotLoad,
  "p/__tests__/Named.js": mustNotLoad,
  "p/node_modules/x/index.js": mustNotLoad,
  "p/notes.md": "# Notes",
};
const expected = [
  ...["Assigned", "Beside", "Compiled", "InObject", "LowerCase", "Named", "Nameless", "Whole"],
  ...["TsDefault", "TsNamed", "TsNameless"],
];

async function namesIn(files: Record<string, string>) {
  let list!: () => string[];
  await startApp({
    files,
    init: ({ commands, dispatcher }) => {
      commands.addPackage("p");
      dispatcher.addCondition("*", json());
      if (files["default"]) commands.setDefaultCommand(files["default"]);
      list = () => commands.getCommands().map(({ name }) => name);
    },
  });
  return list().sort();
}

test("under jest, every export style is found and the rest is passed over", async () => {
  expect(await namesIn({ ...commonJs, ...typeScript, ...passedOver })).toEqual(expected.toSorted());
});

test("in Node itself, ES modules are found too, and each is loaded once", () => {
  const framework = join(__dirname, "../../framework");
  const root = folderWith({
    ...commonJs,
    ...typeScript,
    ...esModules,
    ...passedOver,
    "node_modules/qframe/index.js": `
      const qframe = require(${JSON.stringify(framework)});
      exports.Command = qframe.Command;
      exports.qframe = qframe;`,
    "main.mjs": `
      import { qframe } from "qframe";
      import { EsNamed } from "./p/EsNamed.mjs";
      const commands = new qframe.SimpleCommandFactory();
      const dispatcher = new qframe.SimpleDispatcher();
      await qframe.Controller.create(new (class extends qframe.ApplicationResources {
        init() { commands.addPackage("p"); commands.addCommand(EsNamed); }
        getCommandFactory() { return commands; }
        getDispatcher() { return dispatcher; }
      })());
      console.log(JSON.stringify(commands.getCommands().map(({ name }) => name)));`,
  });
  const tsx = pathToFileURL(require.resolve("tsx")).href;
  const printed = execFileSync(process.execPath, ["--import", tsx, "main.mjs"], { cwd: root });
  expect(JSON.parse(String(printed)).sort()).toEqual(
    [...expected, "EsByType", "EsDefault", "EsNamed", "EsNameless", "EsTyped"].sort(),
  );
});

test.each([
  ["no folder", {}, /scanPackage\.spec\.ts:\d+: The package .*p is not a folder/],
  [
    "a file that throws",
    { "p/A.js": "\n\nthrow new Error('no settings');" },
    /p.A\.js:3: Cannot load this file: no settings/,
  ],
  [
    "a class that is no Command",
    { "p/A.js": "exports.A = class A { doExecute() {} }" },
    /p.A\.js:1: A has a doExecute method, but does not extend Command/,
  ],
  [
    "two commands of one name",
    {
      "p/A.js": `${required}module.exports = class A ${body}`,
      "p/q/a.js": `${required}module.exports = class a ${body}`,
    },
    /p.q.a\.js:1: The command a shares its name with the one in p.A\.js/,
  ],
  [
    "a command in a file of another name",
    { default: "AddTask", "p/add.js": `${required}exports.AddTask = class AddTask ${body}` },
    /Unknown command "AddTask"\. p.add\.js exports it, but a file must be named after its command/,
  ],
  [
    "a file whose command has another name",
    { default: "Export", "p/Export.js": `${required}exports.ExportCsv = class ExportCsv ${body}` },
    /Unknown command "Export"\. p.Export\.js exports the class ExportCsv, but a file and its command need the same name/,
  ],
  [
    "a class that is not exported",
    { default: "Export", "p/Export.js": `${required}class Export ${body}` },
    /Unknown command "Export"\. p.Export\.js exports no class of that name/,
  ],
  [
    "a doExecute that is no method",
    {
      default: "export",
      "p/Export.js": `${required}exports.Export = class Export extends Command { doExecute = () => 200 }`,
    },
    /Unknown command "export"\. The class Export in p.Export\.js has no doExecute method/,
  ],
])("%s stops the start", async (_, files, message) => {
  await expect(namesIn(files)).rejects.toThrow(message);
});

test("a class that has no name yet cannot stand for its command in a condition", async () => {
  const root = folderWith({ "A.ts": `${imported}export default class ${body}` });
  const starting = startApp({
    init({ commands, dispatcher }) {
      commands.addPackage(root);
      dispatcher.addCondition(require(join(root, "A.ts")).default, json());
    },
  });
  await expect(starting).rejects.toThrow("Give the class a name");
});
