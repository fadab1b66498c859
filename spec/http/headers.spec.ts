import { json, redirectTo, respond, type Settings } from "qframe";
import { command } from "../support/app";
import { ask, serveApp } from "./sockets";

function site(settings?: Settings) {
  return serveApp({
    settings,
    files: { "public/a.txt": "a" },
    commands: [
      ...["Page", "Leave", "Stream"].map((name) => command(name)),
      command("Fail", () => Promise.reject(new Error("Broken"))),
      command("Framed", (request) => request.setHeader("X-Frame-Options", "DENY")),
      command("Header", (request) => request.setHeader("x-echo", request.getParam("text")!)),
      command("Name", (request) => request.setHeader(request.getParam("text")!, "1")),
      command("Cookie", (request) => request.setCookie("echo", request.getParam("text")!)),
    ],
    init({ dispatcher }) {
      dispatcher.addCondition("*", json());
      dispatcher.addCondition(
        "Leave",
        redirectTo((request) => `/${request.getParam("text")}`),
      );
      dispatcher.addCondition(
        "Stream",
        respond(
          (request) => new Response("a", { headers: { "x-echo": `${request.getParam("text")}` } }),
        ),
      );
    },
  });
}

let url: string;
beforeAll(async () => ({ url } = await site()));

test.each(["/", "/a.txt", "/missing", "/%", "/?cmd=Leave", "/?cmd=Stream", "/?cmd=Fail"])(
  "%s has the standard headers",
  async (path) => {
    expect((await ask(url, path)).headers).toMatchObject({
      "x-content-type-options": "nosniff",
      "x-frame-options": "SAMEORIGIN",
      "referrer-policy": "strict-origin-when-cross-origin",
    });
  },
);

test("the setting adds, replaces and removes headers, and a command has the last word", async () => {
  const { url } = await site({
    headers: { "Referrer-Policy": "no-referrer", "X-Frame-Options": false, "X-Team": "blue" },
  });
  const { headers } = await ask(url, "/a.txt");
  expect(headers).toMatchObject({ "referrer-policy": "no-referrer", "x-team": "blue" });
  expect(headers).not.toHaveProperty("x-frame-options");
  expect((await ask(url, "/?cmd=Framed")).headers["x-frame-options"]).toBe("DENY");
});

describe.each(["a\r\nx-added: 1", "a\nx-added: 1", "a\u010d\u010ax-added: 1", "a\u0001"])(
  "the text %j adds no header",
  (text) => {
    test.each([
      ["Header", [200]],
      ["Cookie", [200]],
      ["Leave", [303]],
      ["Name", [500]],
      ["Stream", [200, 500]],
    ])("through %s", async (cmd, statuses) => {
      const { status, headers } = await ask(url, `/?${new URLSearchParams({ cmd, text })}`);
      expect(statuses).toContain(status);
      expect(headers).not.toHaveProperty("x-added");
    });
  },
);
