import { addressOf } from "./addressOf";
import type { CommandDraft } from "./CommandDraft";
import type { Feature } from "./Feature";

interface Field {
  readonly name: string;
  readonly schema: string;
  readonly html: string;
}

/** Makes a command read a form, and returns the form's HTML. `id` is an expression of the view. */
export function writeForm(command: CommandDraft, id: string | undefined): string {
  const { feature } = command;
  const fields = feature.random.some(fieldWriters(feature), 3).map((write) => write());
  const [first, ...rest] = fields.map(({ name, schema }) => `${name}: ${schema}`);
  const schema = feature.random.pick([
    `z.object({ ${[first, ...rest].join(", ")} })`,
    `z.object({ ${first} }).extend({ ${rest.join(", ")} })`,
    `z.object({ ${[first, ...rest].join(", ")} }).refine(() => true)`,
  ]);
  command.above.push(`const Fields = ${schema};`);
  command.body.push(
    ...feature.oneOf(
      () => [
        "const form = await request.readForm(Fields);",
        "if (!form.submitted) return Command.CMD_UNPROCESSED;",
        "if (!form.valid) return Command.CMD_ERROR;",
      ],
      () => [
        "const form = await request.readForm(Fields);",
        "if (!form.valid) return form.submitted ? Command.CMD_ERROR : Command.CMD_UNPROCESSED;",
      ],
    ),
  );

  const inputs = fields
    .map(({ name, html }) => feature.slip("a field without an input", html, "") + errorOf(name))
    .join("\n");
  const attributes = [
    feature.slip("a form without its method", 'method="post"', ""),
    feature.random.onceIn(2) ? `action="${addressOf(command, id)}"` : "",
    fields.some(({ name }) => name === "photo")
      ? feature.slip("an upload without an enctype", 'enctype="multipart/form-data"', "")
      : "",
  ];
  const inside = feature.random.onceIn(3) ? feature.include(`<hr>${inputs}`) : inputs;
  return `<form ${attributes.join(" ")}>\n${inside}\n<button>Save</button></form>`;
}

function errorOf(name: string): string {
  return `<%= form.error("${name === "address" ? "address[city]" : name}") %>`;
}

function fieldWriters(feature: Feature): (() => Field)[] {
  const named = (name: string) => `name="${feature.typo("field", name)}"`;
  const input = (name: string, schema: string, type: string): Field => ({
    name,
    schema,
    html: `<input type="${type}" ${named(name)} value="<%= form.value("${name}") %>">`,
  });
  const levels = 'z.enum(["low", "high"])';
  return [
    () => input("headline", "z.string().trim().min(2)", "text"),
    () => input("email", "z.email()", "email"),
    () =>
      input(
        "amount",
        feature.random.pick(["z.number()", "z.coerce.number()", "z.int().min(1)"]),
        "number",
      ),
    () =>
      input(
        "start",
        feature.slip("a schema that takes no text", "z.iso.date()", "z.date()"),
        "date",
      ),
    () => ({
      name: "story",
      schema: "z.string().min(1)",
      html: `<textarea ${named("story")}></textarea>`,
    }),
    () => ({
      name: "agreed",
      schema: "z.boolean()",
      html: '<input type="checkbox" name="agreed">',
    }),
    () => ({
      name: "photo",
      schema: "z.file()",
      html: `<input ${feature.slip("text for a file", 'type="file"', "")} ${named("photo")}>`,
    }),
    () => ({
      name: "level",
      schema: levels,
      html: `<select ${named("level")}><option value="">Choose</option><option>low</option><option value="${feature.typo("choice", "high")}">High</option></select>`,
    }),
    () => ({
      name: "urgency",
      schema: levels,
      html: `<% for (const one of ["low", "${feature.typo("choice", "high")}"]) { %><input type="radio" ${named("urgency")} value="<%= one %>"><% } %>`,
    }),
    () => ({
      name: "address",
      schema: "z.object({ city: z.string().min(1) })",
      html: `<input name="address[${feature.typo("field", "city")}]">`,
    }),
    () => ({
      name: "groups",
      schema: feature.slip("a list for one value", "z.array(z.string())", "z.string()"),
      html: '<input type="checkbox" name="groups[]" value="a">',
    }),
  ];
}
