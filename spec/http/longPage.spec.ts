import { command } from "../support/app";
import { serveApp } from "./sockets";

test("a page that is sent in many pieces arrives whole, and HEAD gets only its length", async () => {
  const app = await serveApp({
    commands: [command("List")],
    files: {
      "views/list.ejs": `<% layout("frame") %><% for (let i = 0; i < 40000; i++) { %><%= i %>é🎉<% } %>`,
      "views/frame.ejs": "<main><%- body %></main>",
    },
    init: ({ dispatcher }) => dispatcher.addCondition("List", "list"),
  });
  const rows = Array.from({ length: 40000 }, (_, i) => `${i}é🎉`).join("");
  const expected = `<main>${rows}</main>`;

  const head = await fetch(`${app.url}/?cmd=List`, { method: "HEAD" });
  expect(head.headers.get("content-length")).toBe(String(Buffer.byteLength(expected)));
  const text = await (await fetch(`${app.url}/?cmd=List`)).text();
  expect(text === expected).toBe(true);
});
