import type { StandardSchemaV1 } from "@standard-schema/spec";
import fc from "fast-check";
import { command, startApp, type AppPlan } from "../support/app";
import { describeWithChromium } from "../support/browser";
import { fuzz, fuzzTimeout } from "../support/fuzz";
import { openClient } from "../testing/openClient";
import { anyForm, arbitraryForm, inputTypes, zones, type Control } from "./arbitraryForms";
import { useTimeZone } from "./timeZone";
import { validators } from "./validators";

const view = `<!doctype html><form method="post" enctype="<%= enctype %>" novalidate>
<% for (const { name, input } of controls) { %>
  <% if (input === "textarea") { %>
    <textarea name="<%= name %>">\n<%= form.value(name) %></textarea>
  <% } else if (input === "checkbox") { %>
    <input type="checkbox" name="<%= name %>" <%= form.checked(name) ? "checked" : "" %>>
  <% } else if (input === "radio" || input === "boxes") { for (const one of ["red", "blue"]) { %>
    <input type="<%= input === "radio" ? input : "checkbox" %>" name="<%= name %>" value="<%= one %>"
      <%= form.checked(name, one) ? "checked" : "" %>>
  <% } } else if (input === "select" || input === "multiple") { %>
    <select name="<%= name %>" <%= input === "multiple" ? input : "" %>>
    <% for (const one of ["", "red", "blue"]) { %>
      <option <%= form.checked(name, one) ? "selected" : "" %>><%= one %></option>
    <% } %>
    </select>
  <% } else { %>
    <input type="<%= input %>" name="<%= name %>" value="<%= form.value(name) %>" step="any">
  <% } %>
<% } %><button>Save</button></form><p><%= submitted ? "Saved" : "" %></p>`;

let current: { schema: StandardSchemaV1; initial: object; controls: Control[]; multipart: boolean };
let received: unknown;

const plan: AppPlan = {
  files: { "views/edit.ejs": view },
  commands: [
    command("Edit", async (request) => {
      const form = await request.readForm(current.schema, current.initial);
      received = form.valid ? form.data : { ...form };
      const enctype = current.multipart
        ? "multipart/form-data"
        : "application/x-www-form-urlencoded";
      request.saveVar("enctype", enctype);
      request.saveVar("controls", current.controls);
      request.saveVar("submitted", form.submitted);
    }),
  ],
  init: ({ dispatcher }) => dispatcher.addCondition("Edit", "edit"),
};

test(
  "a form that is shown and sent back unchanged gives its initial value, in any time zone",
  async () => {
    const client = await openClient(plan);
    const property = fc.asyncProperty(anyForm, fc.constantFrom(...zones), async (form, zone) => {
      useTimeZone(zone);
      current = { ...form, multipart: false };
      await (await client.get("/")).submit();
      expect(received).toEqual(form.initial);
    });
    await fc.assert(property, { ...fuzz, numRuns: Math.ceil(fuzz.numRuns / 3) });
  },
  fuzzTimeout,
);

describeWithChromium("Chromium sends back what was shown", (newPage) => {
  let url: string;
  beforeAll(async () => {
    ({ url } = await (await startApp(plan)).controller.listen({ port: 0 }));
  });

  test.each(validators)("in every type of input, to $name", async (validator) => {
    const page = await newPage({ timezoneId: "America/New_York" });
    const forms = inputTypes.map((input) => arbitraryForm(validator, input));
    // One page for all types is much quicker than one for each.
    for (const [index, sample] of fc
      .sample(fc.tuple(...forms), { ...fuzz, numRuns: 2 })
      .entries()) {
      useTimeZone(zones[1 + index]!);
      const by = (pick: (form: (typeof sample)[0]) => unknown) =>
        Object.fromEntries(sample.map((form, at) => [inputTypes[at], pick(form)]));
      current = {
        schema: validator.form(by(({ fields }) => validator.object(fields))),
        initial: by(({ initial }) => initial),
        controls: sample.flatMap(({ controlsUnder }, at) => controlsUnder(inputTypes[at]!)),
        multipart: index === 1,
      };
      await page.goto(url);
      await page.click("button");
      await page.getByText("Saved").waitFor();
      expect(received).toEqual(current.initial);
    }
  });
});
