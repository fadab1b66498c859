import { respond } from "qframe";
import { command } from "../support/app";
import { openClient } from "./openClient";

/** The page /dir/page?x=1 with this HTML. Any other request is answered with its own description. */
async function open(html: string) {
  const answer = respond((request) => {
    const sent = `${request.getMethod()} ${request.getUrl()} ${request.getRawBody()}`.trim();
    return new Response(sent === "GET /dir/page?x=1" ? html : decodeURIComponent(sent));
  });
  const client = await openClient({
    files: { "application.ini": "[*]\ncontroller = Echo" },
    commands: [command("Echo")],
    init: (app) => app.dispatcher.addCondition("Echo", answer),
  });
  return client.get("/dir/page?x=1");
}

const failure = (part: string) => ({
  code: "QF_TEST_CLIENT",
  message: expect.stringContaining(part),
});

describe("click", () => {
  const links = `<a href="next?a=1&amp;b=2#top"> Next <b>page</b></a> <a href="/">Home</a>
    <a href="/">Home</a> <a href="/1" aria-label="Edit one">Edit</a> <a href="/2">Edit</a>
    <a href="?y=2"><img alt="Logo"></a> <a>Dead</a> <a href="https://other.example/">Away</a>`;

  test.each([
    ["Next page", "/dir/next?a=1&b=2"],
    ["Home", "/"],
    ["Edit one", "/1"],
    ["Logo", "/dir/page?y=2"],
  ])("%s goes to %s", async (text, url) => {
    expect(await (await open(links)).click(text)).toMatchObject({ url, text: `GET ${url}` });
  });

  test("follows <base>", async () => {
    expect((await (await open(`<base href="/b/">${links}`)).click("Logo")).url).toBe("/b/?y=2");
  });

  test.each([
    ["Hoem", 'On /dir/page?x=1 (200): There is no link "Hoem". Did you mean "Home"?'],
    ["Dead", 'The links: "Next page", "Home", "Edit"'],
    ["Edit", 'Several links say "Edit": "/1", "/2"'],
    ["Away", "https://other.example/ is outside the app"],
  ])("%s fails", async (text, message) => {
    await expect((await open(links)).click(text)).rejects.toMatchObject(failure(message));
  });
});

describe("submit, among several forms,", () => {
  const row = (id: number) => `<form method="post" action="/row">
    <input type="hidden" name="id" value="${id}"><button name="do" value="done">Done</button>
    <button name="do" value="drop" aria-label="Drop ${id}">Drop</button></form>`;
  const forms = `<form action="/find?gone=1"><input name="q"></form>${row(1)}${row(2)}
    <form method="post"><input name="summary"><button>Add</button><button disabled>Later</button></form>`;

  test.each([
    [{ q: "a b" }, undefined, "GET /find?q=a+b"],
    [{ summary: "s" }, undefined, "POST /dir/page?x=1 summary=s"],
    [{}, "Add", "POST /dir/page?x=1 summary="],
    [{ id: 2 }, undefined, "POST /row id=2&do=done"],
    [{ id: 1 }, "do=drop", "POST /row id=1&do=drop"],
    [{}, "Drop 2", "POST /row id=2&do=drop"],
  ])("takes %j and the button %s for %s", async (fields, button, sent) => {
    expect((await (await open(forms)).submit(fields, { button })).text).toBe(sent);
  });

  test.each([
    [{}, "Done", "2 forms or buttons fit"],
    [{}, "Addd", 'There is no button "Addd". Did you mean "Add"?'],
    [{}, "Later", 'The button "Later" is disabled'],
    [{ id: 3 }, undefined, 'The field "id" is hidden, and holds "1"'],
    [{ sumary: "" }, undefined, 'There is no field "sumary". Did you mean "summary"?'],
    [{ summary: "", q: "" }, "Add", 'There is no field "q"'],
    [{ x: "" }, undefined, 'GET /find?gone=1 with fields "q" and buttons none'],
  ])("fails for %j and the button %s", async (fields, button, message) => {
    const sending = (await open(forms)).submit(fields, { button });
    await expect(sending).rejects.toMatchObject(failure(message));
  });

  test("fails if there is none", async () => {
    await expect((await open("<p>Hi")).submit()).rejects.toMatchObject(failure("There is no form"));
  });
});

describe("submit fills", () => {
  const box = (value: string, more = "") =>
    `<input type="checkbox" name="a" value="${value}" ${more}>`;
  const radios = `<input type="radio" name="a" value="true" checked><input type="radio" name="a" value="false">`;
  const select = `<select name="a"><option value="2">1<option value="1">One<option disabled>Off</select>`;
  const submit = async (html: string, a: string | number | boolean | string[] | File) =>
    (await open(`<form method="post" action="/">${html}</form>`)).submit({ a });

  test.each([
    [box("yes"), true, "a=yes"],
    [box("yes", "checked"), false, ""],
    [`<input type="hidden" name="a" value="0">${box("1", "checked")}`, false, "a=0"],
    [box("x", "checked") + box("y") + box("z"), ["z", "y"], "a=y&a=z"],
    [box("x", "checked") + box("y"), [], ""],
    [radios, false, "a=false"],
    [select, 1, "a=1"],
    [select, "One", "a=1"],
    [`<input name="a[]" value="1"><input name="a[]" value="2">`, ["x", "y"], "a[]=x&a[]=y"],
    [`<textarea name="a"></textarea>`, "1\n2", "a=1\r\n2"],
  ])("%s with %j", async (html, value, body) => {
    expect((await submit(html, value)).text).toBe(`POST / ${body}`.trim());
  });

  test.each([
    [select, "Off", 'has no choice "Off". Its choices: "2", "1"'],
    [select, ["1", "2"], "cannot take 2 values"],
    [radios, ["true", "false"], "cannot take 2 values"],
    [box("x") + box("y"), true, 'has no choice "true"'],
    [`<input name="a">`, ["1", "2"], "cannot take 2 values"],
    [`<input name="a">`, true, "takes text, not true"],
    [`<input name="a" type="number">`, "1,5", 'A number input cannot hold "1,5"'],
    [`<input name="a" type="file">`, "a.txt", "takes a File"],
    [`<input name="a" value="1" readonly>`, "2", "is read-only"],
    [`<fieldset disabled><input name="a"></fieldset>`, "1", "is disabled"],
  ])("no %s with %j", async (html, value, message) => {
    await expect(submit(html, value)).rejects.toMatchObject(failure(message));
  });
});

test.each([
  ["a command", "/?cmd=Throws", "No such table: rooms"],
  ["a view", "/", "views/page.ejs:1: rooms is not defined"],
  ["an error page's view", "/nowhere", "views/errors/404.ejs:1: user is not defined"],
])("an error on the page of %s that threw says what it threw", async (_, path, message) => {
  const client = await openClient({
    files: { "views/page.ejs": "<%= rooms %>", "views/errors/404.ejs": "<%= user %>" },
    commands: [
      command("Home"),
      command("Throws", () => Promise.reject(new Error("No such table: rooms"))),
    ],
    init: (app) => app.dispatcher.addCondition("*", "page"),
  });
  const page = await client.get(path);
  const expected = failure(`The app threw: ${message}`);
  await expect(page.submit()).rejects.toMatchObject(expected);
  await expect(page.click("Next")).rejects.toMatchObject(expected);
});
