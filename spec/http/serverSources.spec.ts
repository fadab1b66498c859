import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { command, startApp } from "../support/app";

const hidden = [
  ...["old.php", "OLD2.PHP", "a.php5", "a.phtml", "lib/db.inc", "index.asp", "a.aspx", "a.jsp"],
  ...["a.cfm", "a.cgi", "web.config", "old.php~", "old.php.bak", "old.php.old.2"],
  ...["a.aspx.cs", "cgi-bin/formmail.pl", "cgi-bin/lib/count"],
];
const served = ["php.css", "jquery.php.js", "listing.php.txt", "zinc", "example.py"];

const app = startApp({
  files: {
    ...Object.fromEntries([...hidden, ...served].map((name) => [`public/${name}`, "source"])),
    "public/contact.php": "source",
    "public/index.php": "source",
    "views/page.ejs": "page",
    "application.ini": "[/contact.php]\ncontroller = Contact",
  },
  commands: [command("Home"), command("Contact")],
  init: ({ dispatcher }) => dispatcher.addCondition("*", "page"),
});

test.each([...hidden, "old%2Ephp", "old.php/"])("%s in public/ is not sent", async (name) => {
  expect((await (await app).send(`/${name}`)).status).toBe(404);
});

test.each(served)("%s is", async (name) => {
  expect((await (await app).send(`/${name}`)).text).toBe("source");
});

test.each(["/contact.php", "/index.php"])("the command at %s answers", async (path) => {
  expect((await (await app).send(path)).text).toBe("page");
});

test("a link to such a file is not followed", async () => {
  const { root, send } = await app;
  symlinkSync(join(root, "public/old.php"), join(root, "public/link.txt"));
  expect((await send("/link.txt")).status).toBe(404);
});
