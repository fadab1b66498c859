import { addExit, addGuard } from "./addExit";
import { addressOf } from "./addressOf";
import { CommandDraft } from "./CommandDraft";
import type { Feature } from "./Feature";
import { printVariable, type Scene } from "./printVariable";
import { saveVariable, type Variable } from "./saveVariable";
import { writeForm } from "./writeForm";
import { writeModel } from "./writeModel";

const success = "Command.CMD_SUCCESS";

/** Writes a list, a page for one row that may have a form, and a command that deletes. */
export function writeFeature(feature: Feature): void {
  const { random } = feature;
  const model = writeModel(feature);
  const routed = !random.onceIn(4);
  const list = new CommandDraft(feature, "List").serve(routed ? "/all" : undefined);
  const show = new CommandDraft(feature, "Show").serve(routed ? "/item/:id" : undefined);
  const remove = new CommandDraft(feature, "Remove").serve(routed ? "/item/:id/remove" : undefined);

  const actionFor = (row: string) => {
    const link = (to: CommandDraft) =>
      `<a href="${addressOf(to, `${row}.id`)}">${feature.name("Open")}</a>`;
    return feature.oneOf(
      () => link(feature.slip("a link to a command that takes only POST", show, remove)),
      () =>
        `<form ${feature.slip("a form without its method", 'method="post"', "")} action="${addressOf(remove, `${row}.id`)}"><button>Remove</button></form>`,
      () =>
        `<button hx-${feature.slip("a method that the command refuses", "post", "delete")}="${addressOf(remove, `${row}.id`)}">${feature.name("Remove")}</button>`,
    );
  };
  const scene: Scene = { feature, model, actionFor };

  addGuard(list);
  if (random.onceIn(2)) list.members.push('static override methods = ["GET"];');
  if (random.onceIn(2)) addExit(list, model, "Home");
  const listed = Array.from({ length: 1 + random.below(3) }, () => saveVariable(list, model));
  list.body.push(`return ${success};`);
  feature.condition(
    list.name,
    `"${pageOf(scene, listed, "", list)}"`,
    random.pick([success, undefined]),
  );

  writeShow(scene, show, list);

  remove.members.push('static override methods = ["POST"];');
  addGuard(remove);
  remove.body.push('request.requireInt("id");', `return ${success};`);
  const after = feature.slip("a redirect to a command that takes only POST", list, remove);
  feature.condition(remove.name, `redirect("${after.name}")`, success);

  for (const command of [list, show, remove]) command.finish();
}

function writeShow(scene: Scene, show: CommandDraft, list: CommandDraft): void {
  const { feature, model } = scene;
  const { random } = feature;
  addGuard(show);
  show.body.push(
    `const row = await ${model.store}.find(request.requireInt("id"));`,
    feature.slip(
      "a row that may not be found",
      random.pick(["if (!row)", "if (row === undefined)"]) + " return Command.CMD_NOT_FOUND;",
      "",
      'if (!row) request.setMessage("Not found");',
    ),
  );
  const saving = 'request.saveVar("record", row);';
  const hasForm = random.onceIn(2);
  const isLate = hasForm && feature.slip("a variable that is saved after the form", false, true);
  if (!isLate) show.body.push(saving);
  if (random.onceIn(3)) addExit(show, model, list.name);
  const variables: Variable[] = [{ name: "record", kind: "row" }];
  if (random.onceIn(2)) variables.push(saveVariable(show, model));
  const form = hasForm ? writeForm(show, "record.id") : "";
  if (isLate) show.body.push(saving);
  show.body.push(`return ${success};`);

  const page = `"${pageOf(scene, variables, form, list)}"`;
  if (!hasForm) return feature.condition(show.name, page, success);
  feature.oneOf(
    () => feature.condition(show.name, page),
    () => {
      feature.condition(show.name, page, "Command.CMD_UNPROCESSED");
      const status = feature.slip("a status without a condition", "CMD_ERROR", "CMD_FORBIDDEN");
      feature.condition(show.name, page, `Command.${status}`);
    },
  );
  const next = feature.oneOf(
    () => `redirect("${list.name}")`,
    () =>
      `redirect("${show.name}", (request) => ({ id: request.getInt("${feature.slip("a redirect without its parameter", "id", "key")}") }))`,
  );
  feature.condition(show.name, next, success);
}

/** Adds a view that shows the variables, in a layout or between partials or by itself. */
function pageOf(scene: Scene, variables: Variable[], form: string, list: CommandDraft): string {
  const { feature } = scene;
  const content = [...variables.map((one) => printVariable(scene, one)), form].join("\n");
  const head = () =>
    `<link rel="stylesheet" href="${feature.slip("a missing file", "/site.css", "/gone.css")}">` +
    `<a href="${addressOf(list)}">All</a>` +
    `<% if (${feature.slip("a visitor who is not tested", "visitor", "language")}) { %><%= visitor.${feature.property("role")} %><% } %>`;
  const title = () => feature.slip("a layout without its data", '{ caption: "Rows" }', "{}");
  return feature.view(
    "page",
    feature.oneOf(
      () => `<main>\n${content}</main>`,
      () =>
        `<main>${feature.include(`<h1><%= caption %></h1>${head()}`, title())}\n${content}</main>`,
      () => {
        const body = feature.slip(
          "a layout that spoils the body",
          "<%- body %>",
          "<%= body %>",
          "",
        );
        const layout = feature.view("layout", `<title><%= caption %></title>${head()}\n${body}`);
        return `<% layout("/${layout}", ${title()}) %><main>\n${content}</main>`;
      },
    ),
  );
}
