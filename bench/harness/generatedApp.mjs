import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const repository = fileURLToPath(new URL("../..", import.meta.url));
const { bin } = JSON.parse(fs.readFileSync(join(repository, "package.json"), "utf8"));
/** The built `qframe`. */
export const program = join(repository, bin.qframe);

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
export function generate(count) {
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

export function writeFiles(root, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, name)), { recursive: true });
    fs.writeFileSync(join(root, name), text);
  }
}

/** Lends a folder that is laid out as by `qframe init`, with the built package in its node_modules. */
export async function withApp(use) {
  const root = fs.mkdtempSync(join(tmpdir(), "qframe-bench-"));
  try {
    const tsconfig = fs.readFileSync(
      join(repository, "framework/cli/templates/common/tsconfig.json"),
    );
    writeFiles(root, { "package.json": "{}", "tsconfig.json": tsconfig });
    fs.mkdirSync(join(root, "node_modules"));
    fs.symlinkSync(repository, join(root, "node_modules", "qframe"), "junction");
    for (const name of ["node_modules/zod", "node_modules/@types"]) {
      fs.symlinkSync(join(repository, name), join(root, name), "junction");
    }
    return await use(root);
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}
