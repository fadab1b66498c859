// Compares the CPU time of a cold `qframe check` with that of a cold `tsc`, on the demo and on generated apps.
// Usage: node bench/check.mjs [--runs 5] [demo] [commands...]   (default: demo 200 2000; build first with `npm run prepare`)
import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { cpus, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { format, ratio, summary } from "./harness/measure.mjs";

const repository = join(dirname(fileURLToPath(import.meta.url)), "..");
const { values: options, positionals } = parseArgs({
  options: { runs: { type: "string", default: "5" } },
  allowPositionals: true,
});

const command = (i) => `import { Command, type RequestHelper, type Status } from "qframe";
import { z } from "zod";
import { Store } from "../Store";

interface Item${i} { id: number; title: string; field${i}: number }
const Fields = z.object({ title: z.string().min(1), field${i}: z.number() });

export class Edit${i} extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const items = await request.getService(Store).list<Item${i}>(request.requireInt("id"));
    if (items.length === 0) return Command.CMD_NOT_FOUND;
    request.saveVar("items", items);
    const form = await request.readForm(Fields);
    if (!form.submitted) return Command.CMD_UNPROCESSED;
    return form.valid ? Command.CMD_SUCCESS : Command.CMD_ERROR;
  }
}
`;

const view = (i, next) => `<% layout("/layout", { title: "Page ${i}" }) %>
<% for (const item of items) { %>
  <p><a href="/edit${next}/<%= item.id %>"><%= item.title %></a> <%= item.field${i}.toFixed(2) %></p>
<% } %>
<form method="post" action="<%= url("Edit${i}", { id: items[0].id }) %>">
  <%- include("field", { name: "title" }) %>
  <%- include("field", { name: "field${i}" }) %>
</form>
`;

/** An app with this many commands, routes, schemas and views, and one misspelt property. */
function generate(count) {
  const all = Array.from({ length: count }, (_, i) => i);
  return {
    "app.ts": `import * as q from "qframe";
import { Store } from "./Store";

export default class App extends q.ApplicationResources {
  commands = new q.SimpleCommandFactory();
  dispatcher = new q.SimpleDispatcher("views");
  init() {
    this.commands.addPackage("commands");
${all.map((i) => `    this.dispatcher.addCondition("Edit${i}", "edit${i}");\n    this.dispatcher.addCondition("Edit${i}", q.redirect("Edit${(i + 1) % count}"), 200);`).join("\n")}
  }
  override open() { this.addService(Store, new Store()); }
  getCommandFactory() { return this.commands; }
  getDispatcher() { return this.dispatcher; }
}
`,
    "Store.ts":
      "export class Store { async list<T>(id: number): Promise<T[]> { return JSON.parse(`[${id}]`); } }\n",
    "application.ini": all
      .map((i) => `[/edit${i}/:id]\ncontroller = Edit${i}\nparameters = int id\n`)
      .join("\n"),
    "views/layout.ejs": `<!doctype html><title><%= title %></title><a href="/edit0/1">Start</a>\n<% if (message) { %><p><%= message %></p><% } %><%- body %>\n`,
    "views/field.ejs": `<input name="<%= name %>" value="<%= form.value(name) %>"><% if (form.error(name)) { %>!<% } %>\n`,
    ...Object.fromEntries(all.map((i) => [`commands/Edit${i}.ts`, command(i)])),
    ...Object.fromEntries(all.map((i) => [`views/edit${i}.ejs`, view(i, (i + 1) % count)])),
    "views/edit0.ejs": view(0, 0).replace("item.title", "item.titel"),
  };
}

/** Runs a program of Node's in a process of its own, which reports what it has used. */
function runCold(root, program, ...args) {
  const run = spawnSync(process.execPath, ["-r", join(root, "probe.cjs"), program, ...args], {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    timeout: 600_000,
  });
  // A program may hand its work to a second process, which reports too.
  const usages = [...run.stderr.matchAll(/^usage (.*)$/gm)].map(([, json]) => JSON.parse(json));
  const microseconds = usages.reduce((sum, one) => sum + one.userCPUTime + one.systemCPUTime, 0);
  const megabytes = Math.max(...usages.map(({ maxRSS }) => maxRSS)) / 1024;
  return { ...run, seconds: microseconds / 1e6, megabytes };
}

function runBoth(label, root, errors) {
  const { bin } = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));
  const check = runCold(root, join(repository, bin.qframe), "check", "--json");
  const found = JSON.parse(check.stdout || "null")?.filter(({ severity }) => severity === "error");
  if (found?.length !== errors)
    throw new Error(`${label}: expected ${errors} errors.\n${check.stdout}${check.stderr}`);
  const tsc = runCold(root, join(repository, "node_modules/typescript/bin/tsc"));
  if (tsc.status !== 0) throw new Error(`${label}: tsc failed.\n${tsc.stdout}`);
  return { check: check.seconds, tsc: tsc.seconds, megabytes: check.megabytes };
}

/** Lays an app out as `qframe init` does, with the built package in its node_modules. */
function measure(label, fill, errors) {
  const root = mkdtempSync(join(tmpdir(), "qframe-bench-"));
  try {
    fill(root);
    mkdirSync(join(root, "node_modules"));
    symlinkSync(repository, join(root, "node_modules", "qframe"), "junction");
    for (const name of ["zod", "@types"]) {
      symlinkSync(
        join(repository, "node_modules", name),
        join(root, "node_modules", name),
        "junction",
      );
    }
    cpSync(
      join(repository, "framework/cli/templates/common/tsconfig.json"),
      join(root, "tsconfig.json"),
    );
    writeFileSync(join(root, "package.json"), "{}");
    writeFileSync(
      join(root, "probe.cjs"),
      `if (require("node:worker_threads").isMainThread) process.on("exit", () => console.error("usage", JSON.stringify(process.resourceUsage())));`,
    );

    const all = Array.from({ length: Number(options.runs) }, () => runBoth(label, root, errors));
    const each = (key) => all.map((run) => run[key]);
    const of = (key, digits) => format(summary(each(key)), digits);
    const times = format(ratio(each("check"), each("tsc")), 2);
    console.log(
      `${label.padEnd(24)} check ${of("check", 1)} s, tsc ${of("tsc", 1)} s, ratio ${times}, ${of("megabytes", 0)} MB`,
    );
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

function copyDemo(root) {
  for (const name of "app.ts application.ini my_commands views facade migrations public".split(
    " ",
  )) {
    cpSync(join(repository, name), join(root, name), { recursive: true });
  }
}

function writeApp(root, count) {
  for (const [name, text] of Object.entries(generate(count))) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}. Times are CPU time.`);
for (const app of positionals.length > 0 ? positionals : ["demo", "200", "2000"]) {
  if (app === "demo") measure("the demo", copyDemo, 0);
  else measure(`${app} commands and views`, (root) => writeApp(root, Number(app)), 1);
}
