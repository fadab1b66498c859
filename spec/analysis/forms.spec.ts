import { testCases, type Case } from "./cases";

const reading = (fields: string) =>
  `const form = await request.readForm(z.object({ ${fields} })); return form.valid ? OK : ERROR;`;
const post = (inputs: string, attributes = "") =>
  `<form method="post" ${attributes}>${inputs}</form>`;
const multipart = 'enctype="multipart/form-data"';
const upload = '<input type="file" name="a">';
const file = reading("a: z.file().optional()");
const text = reading("a: z.string()");
const misfit = ["field-type"];
const blaming = (field: string) =>
  `const form = await request.readForm(z.object({ email: z.string() })); form.addError("${field}", "Taken"); return ERROR;`;
const withId = "[/self/:id]parameters = int id";
const getOnly = 'static methods = ["GET"];';

const cases: Record<string, Case> = {
  "an upload": { run: file, view: post(upload, 'enctype="Multipart/Form-Data"') },
  "an upload without an enctype": { run: file, view: post(upload), finds: ["missing-enctype"] },
  "an upload with a misspelt enctype": {
    run: file,
    view: post(upload, 'enctype="multipart/formdata"'),
    finds: ["missing-enctype"],
  },
  "an upload outside its form": {
    run: file,
    view: post("", 'id="f"') + '<input type="FILE" name="a" form="f">',
    finds: ["missing-enctype"],
  },
  "an enctype from a button or a variable": {
    run: file,
    view: post(`${upload}<button form${multipart}>`) + post(upload, 'enctype="<%= message %>"'),
    unserved: "The message that stands for the enctype is never a real one.",
  },
  "an encoding that htmx inherits": {
    run: file,
    view: `<div hx-encoding="multipart/form-data"><form hx-post="?cmd=Self">${upload}</form></div>`,
  },
  "an enctype on the same condition as the input": {
    run: file,
    view: post(`<% if (message) { %>${upload}<% } %>`, `<% if (message) { %>${multipart}<% } %>`),
  },
  "a file input without a name": { run: file, view: post('<input type="file">') },

  "a file from a text input": {
    run: file,
    view: post('<input name="a">', multipart),
    finds: misfit,
  },
  "text from a file input": { run: text, view: post(upload, multipart), finds: misfit },
  "files in a list": {
    run: reading("a: z.array(z.file())"),
    view: post('<input type="file" name="a[]" multiple>', multipart),
  },
  "a list for one value": { run: text, view: post('<input name="a[]">'), finds: misfit },
  "a date": {
    run: reading("a: z.date().optional()"),
    view: post('<input name="a">'),
    finds: misfit,
    severity: "error",
  },
  "an optional date that nothing sends": {
    run: reading("a: z.date().optional()"),
    finds: misfit,
    severity: "warning",
  },
  "a date in a row, by a constant": {
    above: "const day = z.date();",
    run: reading("rows: z.array(z.object({ day }))"),
    view: post('<input name="rows[0][day]">'),
    finds: misfit,
  },
  "a bigint in a query": {
    run: "await request.readQuery(z.object({ a: z.bigint() })); return OK;",
    view: '<a href="/?cmd=Self&a=1">One</a>',
    finds: misfit,
  },
  "a date in the first of two schemas that a helper reads": {
    above: "const read = (request: RequestHelper, schema: z.ZodType) => request.readForm(schema);",
    run: "await read(request, z.object({ a: z.date() })); await read(request, z.object({})); return OK;",
    view: post('<input name="a">'),
    finds: misfit,
  },
  "dates that take text": {
    above: "const day = () => z.coerce.date<Date>();",
    run: reading(
      "a: z.iso.date(), b: z.coerce.date(), c: z.string().pipe(z.coerce.date()), d: z.union([z.date(), z.string()]), e: z.preprocess((v) => new Date(`${v}`), z.date()), f: day()",
    ),
  },

  "a required field that is disabled": {
    run: text,
    view: post('<input name="a" disabled>'),
    finds: ["unchecked"],
  },
  "a form for each row, by a computed id": {
    run: text,
    view: `<% for (const id of message.split(",")) { %>${post("", 'id="row-<%= id %>"')}<input name="a" form="row-<%= id %>"><% } %>`,
  },
  "a misspelt form attribute": {
    view: post("", 'id="bulk"') + '<input name="a" form="bulks">',
    finds: ["unknown-field"],
  },
  "a form attribute in a fragment": { view: '<input name="a" form="bulk">', finds: ["unchecked"] },
  "a form attribute that names a dialog's form": {
    view: '<form method="dialog" id="ask"></form><form method="post" id="task"></form><button form="ask">',
  },

  "a command that takes a title": {
    route: "[/save]",
    members: 'static methods = ["POST"];',
    run: reading("title: z.string()"),
  },
  "a form whose every button has an action": {
    members: getOnly,
    view: post('<input name="title"><button formaction="/save"></button><button type="button">'),
  },
  "a form with one button that has none": {
    members: getOnly,
    view: post('<input name="title"><button formaction="/save"></button><input type="submit">'),
    finds: ["refused-method"],
  },
  "a method from the only button": {
    view: '<form action="/save"><input name="title"><button formmethod="post"></form>',
  },
  "a form that only its htmx button sends": {
    view: '<form><input name="title"><button hx-post="/save"></form>',
  },
  "a field for the second button's command": {
    run: text,
    view: post('<input name="a"><input name="title"><button></button><button formaction="/save">'),
  },
  "a command that takes a list": {
    route: "[/tag]",
    run: 'request.getParamList("tags[]"); return OK;',
  },
  "a list for the second button's command": {
    run: text,
    view: post('<input name="a"><input name="tags[]"><button></button><button formaction="/tag">'),
  },
  "a field for no button's command": {
    view: post('<input name="titel"><button formaction="/save">'),
    finds: ["unknown-field"],
  },

  "disabled fields that only show a value": {
    run: text,
    view: post(
      '<input name="a"><input name="email" disabled><fieldset disabled><input name="plan"></fieldset>',
    ),
  },
  "an icon with a name": {
    run: text,
    view: post('<input name="a"><ion-icon name="heart"></ion-icon>'),
  },
  "another custom element with a name": {
    run: text,
    view: post('<x-input name="a"></x-input><x-panel name="general"></x-panel>'),
    finds: ["unchecked"],
  },

  "forms that their handlers stop": {
    view: '<form onsubmit="go(); return false"></form><form action="#" @submit.prevent="go"></form>',
    finds: ["unchecked", "unchecked"],
  },
  "a form whose handler only validates": {
    run: text,
    view: post("", 'onsubmit="if (!ok()) return false"'),
    finds: ["missing-field"],
  },
  "an action that Alpine computes": {
    members: getOnly,
    view: post("", ':action="target"'),
    finds: ["unchecked"],
  },
  "a name that Alpine computes": {
    run: text,
    view: post('<input x-bind:name="field">'),
    finds: ["unchecked"],
  },
  "an action that the page's script sets": {
    members: getOnly,
    view: post("", 'id="ask"') + '<script>document.getElementById("ask").action = target</script>',
    finds: ["unchecked"],
  },
  "a form that a public script sends": {
    view: '<form id="chat"><input name="say"></form>',
    finds: ["unchecked"],
  },
  "an error for a misspelt field": {
    run: blaming("emial"),
    view: post('<input name="email">'),
    finds: ["unknown-field"],
  },
  "an error for a field": { run: blaming("email"), view: post('<input name="email">') },
  "an error for the whole form": { run: blaming(""), view: post('<input name="email">') },
  "an error under a name that the view asks for": {
    run: blaming("emails"),
    view: post('<input name="email"><%= form.error("emails") %>'),
  },

  "a required number that the route calls otherwise": {
    route: withId,
    run: 'request.requireInt("roomId"); return OK;',
    finds: ["never-sent"],
  },
  "a required number from the route": {
    route: withId,
    run: 'request.requireInt("id"); return OK;',
  },
  "a required number from a form": {
    route: withId,
    run: 'request.requireInt("booking"); return OK;',
    view: post('<input name="booking">'),
  },
  "a required number from a link": {
    route: withId,
    run: 'request.requireInt("page"); return OK;',
    view: '<a href="<%= url("Self", { id: 1, page: 2 }) %>"></a>',
  },
  "a required number that only an outside link sends": {
    route: withId,
    run: 'request.requireInt("id"); request.requireInt("code"); return OK;',
  },

  "a form that no script looks up": { view: '<form id="cha"></form>', finds: ["lost-cmd"] },
};

const chat = 'document.querySelector("#chat").onsubmit = (event) => event.preventDefault();';

describe("what forms send", () => testCases("ts", cases, { files: { "public/chat.js": chat } }));
