// Times `qframe check` on generated apps and on the demo, each in a process of its own.
// Usage: node bench/check.mjs [commands...]   (default: 200 2000; build first with `npm run prepare`)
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
import { format, summary } from "./harness/measure.mjs";

const repository = join(dirname(fileURLToPath(import.meta.url)), "..");
const runs = 5;
const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [200, 2000];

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

/** Runs the check in a folder that has the built package in its node_modules. */
function runOnce(label, root, probe, errors) {
  const { bin } = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));
  const started = performance.now();
  const run = spawnSync(
    process.execPath,
    ["-r", probe, join(repository, bin.qframe), "check", "--json"],
    { cwd: root, encoding: "utf8", maxBuffer: 2 ** 28, timeout: 600_000 },
  );
  const seconds = (performance.now() - started) / 1000;

  const found = JSON.parse(run.stdout || "null")?.filter(({ severity }) => severity === "error");
  if (found?.length !== errors)
    throw new Error(`${label}: expected ${errors} errors.\n${run.stdout}${run.stderr}`);
  const usage = JSON.parse(/^usage (.*)$/m.exec(run.stderr)[1]);
  return { seconds, megabytes: usage.maxRSS / 1024 };
}

function measure(label, fill, errors) {
  const root = mkdtempSync(join(tmpdir(), "qframe-bench-"));
  try {
    fill(root);
    mkdirSync(join(root, "node_modules"));
    symlinkSync(repository, join(root, "node_modules", "qframe"), "junction");
    symlinkSync(
      join(repository, "node_modules", "zod"),
      join(root, "node_modules", "zod"),
      "junction",
    );
    writeFileSync(join(root, "package.json"), "{}");
    const probe = join(root, "probe.cjs");
    writeFileSync(
      probe,
      `if (require("node:worker_threads").isMainThread) process.on("exit", () => console.error("usage", JSON.stringify(process.resourceUsage())));`,
    );

    const all = Array.from({ length: runs }, () => runOnce(label, root, probe, errors));
    const of = (key, digits) => format(summary(all.map((run) => run[key])), digits);
    console.log(`${label.padEnd(24)} ${of("seconds", 1)} s, ${of("megabytes", 0)} MB`);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
const demo = [
  "app.ts",
  "application.ini",
  "my_commands",
  "views",
  "facade",
  "migrations",
  "public",
];
measure(
  "the demo",
  (root) =>
    demo.forEach((name) => cpSync(join(repository, name), join(root, name), { recursive: true })),
  0,
);
for (const count of sizes) {
  const fill = (root) => {
    for (const [name, text] of Object.entries(generate(count))) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), text);
    }
  };
  measure(`${count} commands and views`, fill, 1);
}
