import type { Finding } from "../../framework/analysis";
import { plant } from "../analysis/plant";
import { compare, type Comparison } from "./harness/compare";

/** One command and its view. No checker runs here: the findings are made up. */
interface Sample {
  above?: string;
  members?: string;
  run?: string;
  view?: string;
  /** The code of a finding that would be right, if the sample is broken. */
  code?: string;
}

const reading = (fields: string) =>
  `const form = await request.readForm(z.object({ ${fields} })); return form.valid ? 200 : 500;`;

const samples: Record<string, Sample> = {
  "a page that works": {
    run: `request.saveVar("x", 1); ${reading('a: z.email(), b: z.enum(["on", "off"])')}`,
    view: '<%= x %><a href="/?cmd=Self">Again</a><form method="post"><input name="a"><select name="b"><option>on<option>off</select></form>',
  },
  "a view that does not compile": { view: "<% if (1) { %>", code: "view-syntax" },
  "a variable that one parameter leaves unsaved": {
    run: 'if (request.getParam("p") !== "rare") request.saveVar("x", 1); return 200;',
    view: "<%= x %>",
    code: "unsaved-variable",
  },
  "a value that its declared type lets be null": {
    above: "declare function find(): { due: Date | null };",
    run: 'request.saveVar("x", find()); return 200;',
    view: "<%= x.due.getDay() %>",
    code: "view-type",
  },
  "a misspelt property": {
    run: 'request.saveVar("x", { title: "a" }); return 200;',
    view: "<%= x.titel %>",
    code: "view-type",
  },
  "an assignment to an undeclared name": { view: "<% sum = 1 %>", code: "unsaved-variable" },
  "a command without a status": { run: "return;", code: "bad-status" },
  "a service that nobody adds": { run: "request.getService(Map);", code: "missing-service" },
  "a link to nowhere": { view: '<a href="/gone">Go</a>', code: "broken-link" },
  "a picture that is missing": { view: '<img src="/gone.png">', code: "broken-link" },
  "a form that its command refuses": {
    members: 'static methods = ["GET"];',
    view: '<form method="post"></form>',
    code: "refused-method",
  },
  "a form without a required field": {
    run: reading("a: z.string()"),
    view: '<form method="post"></form>',
    code: "missing-field",
  },
  "a choice that the schema refuses": {
    run: reading('a: z.enum(["on", "off"])'),
    view: '<form method="post"><select name="a"><option>on<option>of</select></form>',
    code: "field-type",
  },
  "an upload without an enctype": {
    run: reading("a: z.file()"),
    view: '<form method="post"><input type="file" name="a"></form>',
    code: "missing-enctype",
  },
  "an object that is printed": { view: "<%= {} %>", code: "unprintable" },
  "an escaped include": { view: '<%= include("bold") %>', code: "escaped-html" },
  "an include that nothing prints": { view: '<% include("bold") %>', code: "lost-html" },
  "an escaped include that starts with a branch": {
    view: '<%= include("branch") %>',
    code: "escaped-html",
  },
  "a lost include that starts as the page does": {
    view: '<b><% include("branch") %></b>',
    code: "lost-html",
  },
};
const list = Object.values(samples);

function filesOf(all: Sample[]) {
  const files: Record<string, string> = {
    "views/bold.ejs": "<b>Bold</b>",
    "views/branch.ejs": "<% if (!language) return; %><b><%= language %></b>",
  };
  all.forEach(({ above = "", members = "", run = "return 200;", view = "" }, index) => {
    files[`commands/S${index}.ts`] = `import { Command } from "qframe"; import { z } from "zod";
      ${above} export class S${index} extends Command { ${members} async doExecute(request) { ${run} } }`;
    files[`views/S${index}.ejs`] = view.replace("Self", `S${index}`);
  });
  files["app.js"] = `const q = require("qframe");
    module.exports = class extends q.ApplicationResources {
      commands = new q.SimpleCommandFactory(); dispatcher = new q.SimpleDispatcher();
      getCommandFactory() { return this.commands; } getDispatcher() { return this.dispatcher; }
      init() {
        this.commands.addPackage("commands");
        for (let n = 0; n < ${all.length}; n++) this.dispatcher.addCondition("S" + n, "S" + n);
      }
    };`;
  return files;
}

/** Compares the samples with a checker that says this of each. */
function compareWith(say: (sample: Sample) => Pick<Finding, "severity" | "code"> | undefined) {
  const files = filesOf(list);
  const findings = list.flatMap((sample, index) => {
    const said = say(sample);
    return said ? [{ file: `views/S${index}.ejs`, line: 1, column: 1, message: "", ...said }] : [];
  });
  const subjects = list.map((_, index) => ({
    entries: { [`S${index}`]: `/?cmd=S${index}` },
    source: files[`commands/S${index}.ts`]!,
    misspelt: ["titel"],
  }));
  const plantWithout = (left: ReadonlySet<number>) =>
    plant(undefined, filesOf(list.map((sample, index) => (left.has(index) ? {} : sample))));
  const ownerOf = ({ file }: { file: string }) => Number(/S(\d+)/.exec(file)?.[1]);
  return compare({ subjects, plant: plantWithout, ownerOf }, findings);
}

const kindsOf = (comparisons: Comparison[]) =>
  Object.fromEntries(
    Object.keys(samples).map((title, index) => {
      const kinds = comparisons[index]!.disagreements.map((text) => text.split(":")[0]);
      return [title, [...new Set(kinds)].sort().join()];
    }),
  );
const expected = (right: string, broken: string) =>
  Object.fromEntries(
    Object.entries(samples).map(([title, { code }]) => [title, code ? broken : right]),
  );

test("a checker that is right draws no complaint", async () => {
  const comparisons = await compareWith(({ code }) =>
    code ? { severity: "error", code } : undefined,
  );
  expect(kindsOf(comparisons)).toEqual(expected("", ""));
});

test("a checker that says nothing is caught at each broken page", async () => {
  expect(kindsOf(await compareWith(() => undefined))).toEqual(expected("", "Silent failure"));
});

test("a note that the page went unchecked is enough", async () => {
  const comparisons = await compareWith(() => ({ severity: "note", code: "unchecked" }));
  expect(kindsOf(comparisons)).toEqual(expected("", ""));
});

test("an error is false on a page that works, and on one that fails in another way", async () => {
  const comparisons = await compareWith(() => ({ severity: "error", code: "abstract-command" }));
  expect(kindsOf(comparisons)).toEqual({
    ...expected("False error", "False error,Silent failure"),
    "a view that does not compile": "Silent failure",
    // An abstract command returns no status, so that is how the error says this page fails.
    "a command without a status": "",
  });
});
