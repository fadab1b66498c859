import type { Feature } from "./Feature";
import type { Variable } from "./saveVariable";
import type { Model } from "./writeModel";

/** What the code that writes a view needs to know. */
export interface Scene {
  readonly feature: Feature;
  readonly model: Model;
  /** A link or a button for the row that the expression gives. */
  actionFor(row: string): string;
}

/** A piece of a view that shows a variable, under a test if it may be absent. */
export function printVariable(scene: Scene, variable: Variable): string {
  const { feature } = scene;
  const { name, flag } = variable;
  const shown = `<div>${printValue(scene, variable)}</div>`;
  const piece = feature.random.onceIn(4) ? feature.include(shown) : shown;
  if (!variable.optional) return piece;

  const test =
    flag ??
    feature.random.pick([
      `locals.${name}`,
      `locals.${name} !== undefined`,
      `typeof ${name} !== "undefined"`,
      `typeof(${name}) != 'undefined' && ${name}`,
      `"${name}" in locals`,
    ]);
  const written = feature.slip(
    "a wrong test for a variable",
    test,
    name,
    `!(${test})`,
    `${test} || language`,
  );
  return feature.oneOf(
    () => `<% if (${written}) { %>${piece}<% } %>`,
    () => `<% if (!(${written})) { %><i>None</i><% } else { %>${piece}<% } %>`,
    () => `<% const shows${name} = ${written}; if (shows${name}) { %>${piece}<% } %>`,
    () => feature.include(`<% if (!(${written})) return; %>${piece}`),
  );
}

function printValue(scene: Scene, { name, kind }: Variable): string {
  const { feature } = scene;
  const read = feature.typo("variable", name);
  switch (kind) {
    case "text":
      return feature.oneOf(
        () => `<%= ${read} %>`,
        () => `<%= ${read}.${feature.typo("method", "trim")}() %>`,
        () =>
          `<span title="<%= ${read} %>"><%= ${name}.length > 3 ? ${name}.slice(0, 3) : "" %></span>`,
      );
    case "number":
      return feature.oneOf(
        () => `<%= ${read} %>`,
        () => `<%= ${read}.${feature.slip("a method of another type", "toFixed", "trim")}() %>`,
        () => `<% for (let page = 1; page <= ${read}; page++) { %><%= page %><% } %>`,
      );
    case "totals":
      return `<%= ${read}.${feature.property("count")} %> of <%= ${name}.${feature.property("pages")}${feature.slip("an object that is printed", ".last", "")} %>`;
    case "helper":
      return `<%= ${read}${feature.slip("a function that is printed", "(250)", "")} %>`;
    case "row":
      return printRow(scene, read);
    case "rowOrNothing":
      return feature.oneOf(
        () =>
          `<% if (${feature.slip("a row that is not tested", read, "language")}) { %>${printRow(scene, name)}<% } %>`,
        () =>
          `<%= ${read}${feature.slip("a row that is not tested", "?.", ".")}${feature.property(scene.model.text)} %>`,
      );
    case "rows":
      return printRows(scene, read);
  }
}

function printRows(scene: Scene, rows: string): string {
  const { feature, model } = scene;
  const row = feature.name("row");
  const item = () => `<li>${printRow(scene, row)}</li>`;
  const loop = feature.oneOf(
    () =>
      `<% for (const ${row} ${feature.slip("for…in over a list", "of", "in")} ${rows}) { %>${item()}<% } %>`,
    () => `<% ${rows}.${feature.typo("method", "forEach")}(function (${row}) { %>${item()}<% }) %>`,
    () =>
      `<% for (var i = 0; i < ${rows}.length; i++) { var ${row} = ${rows}[i]; %>${item()}<% } %>`,
    () => `<% for (const [n, ${row}] of ${rows}.entries()) { %><%= n + 1 %>${item()}<% } %>`,
    () => {
      const data = feature.slip(
        "a partial without its data",
        `{ ${row} }`,
        "{}",
        `{ other: ${row} }`,
      );
      return `<% ${rows}.forEach((${row}) => { %>${feature.include(item(), data)}<% }) %>`;
    },
    () => `<% function show${row}(${row}) { %>${item()}<% } ${rows}.forEach(show${row}) %>`,
    () =>
      `<%= ${rows}.map((one) => one${feature.slip("an object that is printed", `.${model.text}`, "")}).join(", ") %>`,
    () =>
      `<% ${rows}.filter((one) => one.${model.state} === "open").slice(0, 5).forEach((${row}) => { %>${item()}<% }) %>`,
  );
  return feature.oneOf(
    () => `<ul>${loop}</ul>`,
    () => `<% if (${rows}.length === 0) { %><p>Empty</p><% } else { %><ul>${loop}</ul><% } %>`,
  );
}

function printRow(scene: Scene, row: string): string {
  const { feature, model } = scene;
  const column = (name: string) => `${row}.${feature.property(name)}`;
  const nullable = (name: string, use: string) => {
    const value = `${row}.${name}`;
    const tested = feature.random.pick([
      `<% if (${value}) { %><%= ${value}.${use} %><% } %>`,
      `<%= ${value}?.${use} %>`,
      `<%= ${value} ? ${value}.${use} : "-" %>`,
      `<%= ${value} && ${value}.${use} %>`,
      `<% if (${value} != null) { %><%= ${value}.${use} %><% } %>`,
    ]);
    return feature.slip("an absent value that is not tested", tested, `<%= ${value}.${use} %>`);
  };
  const cells = [
    () => `<%= ${column(model.text)} %>`,
    () => `<%= ${column(model.number)}.toFixed(2) %>`,
    () => `<%= ${column(model.owner)}${feature.slip("an object that is printed", ".name", "")} %>`,
    () => `<% ${column(model.list)}.forEach((tag) => { %><%= tag.toUpperCase() %><% }) %>`,
    () => `<b class="<%= ${column(model.state)} === "open" ? "on" : "off" %>"></b>`,
    () => `<% { const { ${feature.property(model.text)}: text } = ${row}; %><%= text %><% } %>`,
    () => nullable(model.nullableText, "length"),
    () => nullable(model.nullableDate, "getFullYear()"),
    () => nullable(model.optionalOwner, "name"),
    () => scene.actionFor(row),
    () => scene.actionFor(row),
  ];
  return feature.random
    .some(cells, 2)
    .map((cell) => cell())
    .join(" ");
}
