import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { waitFor } from "../support/programs";
import { plantApp, program } from "./Editor";

test("check --watch prints findings and tsc's errors after each save, until it is stopped", async () => {
  const root = plantApp("shop");
  const child = spawn(process.execPath, [...program, "check", "--watch"], { cwd: root });
  let output = "";
  child.stdout.setEncoding("utf8").on("data", (text) => (output += text));
  const report = () =>
    waitFor(
      "a report",
      () => /^(No problems found|\d+ (error|warning|note)).*\.$/m.test(output) && output,
      110_000,
    );
  const save = (file: string, old: string, fresh: string) => {
    output = "";
    writeFileSync(join(root, file), readFileSync(join(root, file), "utf8").replace(old, fresh));
    return report();
  };
  try {
    expect(await report()).not.toContain(" error");
    expect(await save("views/receipt.ejs", ".cents", ".cent")).toMatch(
      /receipt\.ejs:2:\d+ error view-type/,
    );
    // The error is in a file that only imports the one which has changed.
    const text = await save("domain/Sale.ts", "Done", "Sold");
    expect(text).toMatch(
      /commands\/Buy\.ts:22:\d+ error TS2339\n {2}Property 'Done' does not exist/,
    );
    expect(await save("domain/Sale.ts", "Sold", "Done")).not.toContain("TS2339");
  } finally {
    child.kill("SIGINT");
  }
  expect(await once(child, "close")).toEqual([0, null]);
}, 300_000);
