import { readFileSync } from "node:fs";
import { join } from "node:path";
import { json, type Settings } from "qframe";
import { resolveSettings } from "../../framework/controller/resolveSettings";
import type { Problem } from "../../framework/errors";
import { command, startApp } from "../support/app";

function resolve(...layers: unknown[]) {
  const problems: Problem[] = [];
  const settings = resolveSettings(
    layers.map((settings) => ({ settings: settings as Settings, site: () => undefined })),
    problems,
  );
  return { settings, messages: problems.map(({ message }) => message) };
}

test("calls merge by key, also in groups, and undefined changes nothing", () => {
  const { settings, messages } = resolve(
    { languages: ["en"], accessLog: true, limits: { fields: 1 }, headers: { "X-A": "1", b: "1" } },
    { languages: ["de"], accessLog: undefined, limits: { nesting: 2 }, headers: { "x-a": false } },
    { limits: undefined },
  );
  expect(messages).toEqual([]);
  expect(settings).toMatchObject({
    languages: ["de"],
    accessLog: true,
    limits: { fields: 1, nesting: 2, commandMs: 30_000 },
    headers: { "x-a": false, b: "1" },
  });
  expect(resolve().settings.limits.fields).toBe(5000);
});

test.each([
  ["intranet", "/intranet"],
  ["/a/b/", "/a/b"],
  ["/", ""],
  ["/büro 1", "/b%C3%BCro%201"],
  ["/b%C3%BCro", "/b%C3%BCro"],
])("the base path %p is %p", (basePath, expected) => {
  expect(resolve({ basePath })).toMatchObject({ settings: { basePath: expected }, messages: [] });
});

test.each([
  [{ basepath: "/a" }, 'Unknown setting "basepath". Did you mean "basePath"?'],
  [{ limits: { feilds: 1 } }, 'Unknown setting "limits.feilds". Did you mean "fields"?'],
  [{ session: { maxAge: 1 } }, 'Did you mean "maxAgeMs"?'],
  [{ constructor: 1 }, 'Unknown setting "constructor"'],
  [{ headers: { "a b": "1" } }, '"headers.a b"'],
  [{ headers: { a: 1 } }, "headers.a must be text or false"],
  [{ limits: 5 }, "limits must be an object"],
  [{ limits: { bodyBytes: "1mb" } }, "limits.bodyBytes must be a whole number"],
  [{ limits: { fields: NaN } }, "limits.fields must be a whole number"],
  [{ limits: { commandMs: 0 } }, "limits.commandMs must be from 1"],
  [{ limits: { stallMs: Infinity } }, "limits.stallMs must be from 1"],
  [{ languages: "en" }, "languages must be a list"],
  [{ languages: ["en_US"] }, "languages must be a list"],
  [{ basePath: "https://shop.test/a" }, "basePath must be a path"],
  [{ basePath: "/a/.." }, "basePath must be a path"],
  [{ basePath: "/%FF" }, "basePath must be a path"],
  [{ trustProxy: true }, "trustProxy must be the addresses"],
  [{ trustProxy: ["1"] }, "trustProxy must be the addresses"],
  [{ trustProxy: "2" }, "trustProxy must be the addresses"],
  [{ trustProxy: ["proxy.test"] }, "trustProxy must be the addresses"],
  [{ trustedOrigins: ["*"] }, "trustedOrigins must be a list of origins"],
  [{ trustedOrigins: ["https://shop.test/cart"] }, "trustedOrigins must be a list of origins"],
  [{ logger: { info() {} } }, "logger must be an object with"],
  [{ session: { store: {} } }, "session.store must be an express-session store"],
  [{ session: { secret: "short" } }, "session.secret needs 32 characters"],
  [null, "Settings must be an object"],
])("%j is a problem", (settings, message) => {
  expect(resolve(settings).messages).toEqual([expect.stringContaining(message)]);
});

test("the controller's settings override the app's, and folders are found from the root", async () => {
  const { send } = await startApp({
    files: { "assets/a.txt": "a", "site.ini": "[/here]\ncontroller = Here" },
    commands: [command("Here")],
    settings: { basePath: "/outer" },
    init(app) {
      app.configure({ basePath: "/inner", publicDir: "assets", routesFile: "site.ini" });
      app.dispatcher.addCondition("Here", json());
    },
  });
  const paths = ["/outer/a.txt", "/outer/here", "/inner/here"];
  const statuses = await Promise.all(paths.map(async (path) => (await send(path)).status));
  expect(statuses).toEqual([200, 200, 404]);
});

test("a routes file that was asked for must exist", async () => {
  await expect(startApp({ settings: { routesFile: "site.ini" } })).rejects.toThrow(
    /site\.ini does not exist/,
  );
});

test("docs/settings.md has a row for every setting and limit", () => {
  const page = readFileSync(join(__dirname, "../../docs/settings.md"), "utf8");
  const { settings } = resolve();
  const names = [...Object.keys(settings), ...Object.keys(settings.limits)];
  expect(names.filter((name) => !page.includes(`\n| \`${name}\``))).toEqual([]);
});
