import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { Page as Tab } from "playwright-core";
import { pageOf, type Visit } from "../../framework/testing/Page";
import { describeWithChromium } from "../support/browser";

const html = readFileSync(join(__dirname, "fixtures/awkward.html"), "utf8");

/** A request as text, with the one part that is random made the same. */
function transcript(method = "", url = "", type = "", body = "") {
  const boundary = /boundary=(.*)/.exec(type)?.[1] ?? "BOUNDARY";
  return `${method} ${url}\n${type}\n${body}`.replaceAll(boundary, "BOUNDARY");
}

async function sentByClient(
  fields: Parameters<ReturnType<typeof pageOf>["submit"]>[0],
  button: string,
) {
  let sent: Visit | undefined;
  const response = { status: 200, headers: new Headers(), view: "awkward", commands: [], vars: {} };
  const page = pageOf({ ...response, text: html }, new URL("http://localhost/"), async (visit) => {
    sent = visit;
    return page;
  });
  await page.submit(fields, { button });
  const { method, url, body } = sent!;
  return transcript(method, url.pathname + url.search, body?.type, await body?.content.text());
}

describeWithChromium("the test client sends the same bytes as Chromium", (newPage) => {
  // A bare server, because the framework does not keep the bytes of a multipart body.
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const sent = transcript(method, url, headers["content-type"], await text(request));
    response.setHeader("content-type", `text/${url === "/" ? "html" : "plain"}; charset=utf-8`);
    response.end(url === "/" ? html : sent);
  });
  beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
  afterAll(() => once(server.close(), "close"));

  async function sentByChromium(fill: (tab: Tab) => Promise<void>, name: string) {
    const tab = await newPage();
    await tab.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    await fill(tab);
    const answer = tab.waitForResponse(/\/echo/);
    await tab.getByRole("button", { name, exact: true }).press("Enter");
    return (await answer).text();
  }

  test.each(["Save", "Search", "Plain", "Upload", "Map", "Outside", "Row"])(
    "for an untouched form and the button %s",
    async (button) => {
      expect(await sentByClient({}, button)).toBe(await sentByChromium(async () => {}, button));
    },
  );

  test.each(["Save", "Upload"])("for a filled form and the button %s", async (button) => {
    const names = ['å "1".txt', "b.txt"];
    const fields = {
      title: "Ny titel",
      text: "a\nb\r\n",
      active: true,
      bare: false,
      tags: ["b"],
      size: "l",
      first: "Three",
      many: ["A", "D"],
      photos: names.map((name) => new File(["x\ny"], name, { type: "text/plain" })),
    };
    async function fill(tab: Tab) {
      await tab.fill("[name=title]", fields.title);
      await tab.fill("[name=text]", fields.text);
      for (const box of [
        "[name=active][value='1']",
        "[name=bare]",
        "[value=a]",
        "[value=b]",
        "[value=l]",
      ]) {
        await tab.click(box);
      }
      await tab.selectOption("[name=first]", fields.first);
      await tab.selectOption("[name=many]", fields.many);
      const file = { mimeType: "text/plain", buffer: Buffer.from("x\ny") };
      await tab.setInputFiles(
        "[name=photos]",
        names.map((name) => ({ ...file, name })),
      );
    }
    expect(await sentByClient(fields, button)).toBe(await sentByChromium(fill, button));
  });
});
