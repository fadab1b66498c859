import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { Command, redirect, type Settings } from "qframe";
import { z } from "zod";
import { command, startApp } from "../support/app";
import { describeWithChromium } from "../support/browser";

const Note = z.object({
  title: z.string().min(3, "Too short"),
  pinned: z.boolean(),
  photo: z.file().optional(),
});

const libraries = {
  none: { script: undefined, body: "", remove: 'method="post"' },
  Turbo: {
    script: "@hotwired/turbo/dist/turbo.es2017-umd.js",
    body: "",
    remove: 'method="delete"',
  },
  htmx: {
    script: "htmx.org/dist/htmx.js",
    body: 'hx-boost:inherited="true"',
    remove: 'hx-delete="/clear" hx-target="body"',
  },
};

async function startNotes(library: keyof typeof libraries, settings?: Settings) {
  const { script, body, remove } = libraries[library];
  const notes: string[] = [];
  const clearedBy: string[] = [];
  const app = await startApp({
    settings,
    files: {
      "application.ini": "[/add]\ncontroller = Add\n[/clear]\ncontroller = Clear",
      "public/library.js": script ? readFileSync(require.resolve(script)) : "",
      "views/layout.ejs": `<!doctype html><head><script src="/library.js"></script></head>
        <body ${body}><p id="message"><%= message %></p><%- body %></body>`,
      "views/list.ejs": `<% layout("layout") %><p id="notes"><%= notes %></p><a href="/add">Add</a>
        <form action="/clear" ${remove}><button>Clear</button></form>`,
      "views/add.ejs": `<% layout("layout") %>
        <form method="post" action="/add" enctype="multipart/form-data">
          <input name="title" value="<%= form.value("title") %>"><b><%= form.error("title") %></b>
          <input type="checkbox" name="pinned" <%= form.checked("pinned") ? "checked" : "" %>>
          <input type="file" name="photo"><button>Save</button>
        </form>`,
    },
    commands: [
      command("List", (request) => request.saveVar("notes", notes)),
      command("Add", async (request) => {
        const form = await request.readForm(Note);
        if (!form.submitted) return Command.CMD_UNPROCESSED;
        if (!form.valid) return Command.CMD_ERROR;
        const { title, pinned, photo } = form.data;
        notes.push(`${title} ${pinned} ${await photo?.text()}`);
        request.setMessage("Saved");
      }),
      command(
        "Clear",
        (request) => {
          notes.length = 0;
          clearedBy.push(request.getMethod());
          request.setMessage("Cleared");
        },
        { methods: ["POST", "DELETE"] },
      ),
    ],
    init({ dispatcher }) {
      dispatcher.addCondition("List", "list");
      dispatcher.addCondition("Add", "add");
      dispatcher.addCondition("Add", redirect("List"), Command.CMD_SUCCESS);
      dispatcher.addCondition("Clear", redirect("List"));
    },
  });
  return { notes, clearedBy, ...(await app.controller.listen({ port: 0, host: "127.0.0.1" })) };
}

/** Clicks, and waits until the page that follows shows this text. */
async function click(page: Page, label: string, expected: string) {
  await page.getByText(label, { exact: true }).click();
  await page.getByText(expected, { exact: true }).waitFor();
  // Both libraries take over the new page's links and forms a moment after it shows.
  await page
    .locator("[aria-busy], .htmx-request, .htmx-added")
    .first()
    .waitFor({ state: "detached" });
}

describeWithChromium("in Chromium", (newPage) => {
  test.each(["none", "Turbo", "htmx"] as const)(
    "a form fails, is corrected, and saves once (library: %s)",
    async (library) => {
      const { url, notes, clearedBy } = await startNotes(library);
      const page = await newPage();
      let loads = 0;
      page.on("request", (request) => void (loads += Number(request.isNavigationRequest())));
      await page.goto(url);
      await click(page, "Add", "Save");

      await page.fill("[name=title]", 'å"');
      await page.check("[name=pinned]");
      await click(page, "Save", "Too short");
      expect(await page.inputValue("[name=title]")).toBe('å"');
      expect(await page.isChecked("[name=pinned]")).toBe(true);

      await page.fill("[name=title]", "Måla");
      const photo = { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("blue") };
      await page.setInputFiles("[name=photo]", photo);
      await click(page, "Save", "Saved");
      await page.waitForURL(`${url}/`);
      expect(loads).toBe(library === "none" ? 5 : 1);

      await page.reload();
      expect([await page.textContent("#message"), notes]).toEqual(["", ["Måla true blue"]]);

      await click(page, "Clear", "Cleared");
      expect([notes, clearedBy]).toEqual([[], [library === "none" ? "POST" : "DELETE"]]);
    },
  );

  test.each([
    ["refused", false, 403, []],
    ["taken if that origin is trusted", true, 303, ["Planted false undefined"]],
  ])("a form on a second local origin is %s", async (_, trusted, status, saved) => {
    const other = await startApp({
      files: {
        "views/form.ejs": `<form method="post" action="<%= to %>">
          <input name="title" value="Planted"><button>Send</button></form>`,
      },
      commands: [command("Form", (request) => request.saveVar("to", request.getParam("to")))],
      init: (app) => app.dispatcher.addCondition("Form", "form"),
    });
    const origin = (await other.controller.listen({ port: 0, host: "127.0.0.1" })).url;
    const { url, notes } = await startNotes("none", { trustedOrigins: trusted ? [origin] : [] });

    const page = await newPage();
    await page.goto(`${origin}/?to=${url}/add`);
    const answer = page.waitForResponse(`${url}/add`);
    await page.click("button");
    expect([(await answer).status(), notes]).toEqual([status, saved]);
  });
});
