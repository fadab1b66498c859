import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Changes } from "../../framework/cli/generators/Changes";

const root = fs.mkdtempSync(join(tmpdir(), "qframe-changes-"));
afterAll(() => fs.rmSync(root, { recursive: true }));
afterEach(() => jest.restoreAllMocks());

test("a write that stops halfway, as on a full disk, leaves every file as it was", () => {
  const app = join(root, "app.ts");
  fs.writeFileSync(app, "mine");
  const changes = new Changes(root);
  changes.edit(app, "mine and more");
  changes.create(join(root, "views", "new.ejs"), "new");

  const write = fs.writeFileSync;
  jest.spyOn(fs, "writeFileSync").mockImplementation((file, data, options) => {
    if (String(data) !== "mine and more") return write(file, data, options);
    write(file, "mi", options);
    throw new Error("no space left on device");
  });
  expect(() => changes.apply({ dryRun: false })).toThrow("Cannot write app.ts: no space left");
  expect([fs.readdirSync(root), fs.readFileSync(app, "utf8")]).toEqual([["app.ts"], "mine"]);
});
