import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { errorCodes } from "../../framework/errors";
import { pages, readPage, repository } from "../support/manual";

const codesIn = (text: string) => text.match(/\bQF_[A-Z_]*[A-Z]\b/g) ?? [];

test("the page of errors gives each code of the catalogue one cause and remedy", () => {
  const rows = readPage("docs/errors.md").matchAll(/^\| `(QF_\w+)` +\| \S.* \| \S.* \|$/gm);
  expect([...rows].map(([, code]) => code).sort()).toEqual([...errorCodes].sort());
});

test("the framework raises every code of the catalogue", () => {
  const folder = join(repository, "framework");
  const raised = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts") && file !== "errors.ts")
    .flatMap((file) => codesIn(readFileSync(join(folder, file), "utf8")));
  // DispatchException has this one by default.
  expect(errorCodes.filter((code) => !raised.includes(code))).toEqual(["QF_NO_TARGET"]);
});

test("the manual names no other code", () => {
  const named = pages.flatMap((page) => codesIn(readPage(page)));
  expect(named.filter((code) => !errorCodes.includes(code as never))).toEqual([]);
});
