import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readEnv } from "../../framework/cli/readEnv";
import { runFolder } from "../package/packed";

function read(content: string | Buffer) {
  const root = mkdtempSync(join(runFolder, "env-"));
  writeFileSync(join(root, ".env"), content);
  return readEnv(root);
}

test.each([
  ["A=1\n  \n  # B=2\n\tC = 3 \nexport D=4", { A: "1", C: "3", D: "4" }],
  ["\uFEFFA=1\r\nB=2\r\n", { A: "1", B: "2" }],
  [
    "A=pass#word\nB=1 # note\nC= # note\nD=\nE=a=b",
    { A: "pass#word", B: "1", C: "", D: "", E: "a=b" },
  ],
  [`A="x # y" # note\nB='$x\\n'\nC="say \\"hi\\"\\n"`, { A: "x # y", B: "$x\\n", C: 'say "hi"\n' }],
  ['KEY="one\nB=two"\nC=3', { KEY: "one\nB=two", C: "3" }],
  ["A=it's\nB=it's\nA=later", { A: "later", B: "it's" }],
])("%j", (text, variables) => {
  expect(read(text)).toEqual(variables);
});

test("a file in UTF-16, as PowerShell writes it, is read", () => {
  expect(read(Buffer.from("\uFEFFA=ä\r\n", "utf16le"))).toEqual({ A: "ä" });
});

test("the real environment wins", () => {
  expect(read("PATH=nowhere")).toEqual({});
});

test("a folder named .env is passed over", () => {
  const root = mkdtempSync(join(runFolder, "env-"));
  mkdirSync(join(root, ".env"));
  expect(readEnv(root)).toEqual({});
});
