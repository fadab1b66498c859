import type { Case } from "../cases";

const sending = (value: string, more?: Case): Case => ({
  above: 'import { createReadStream, openAsBlob } from "node:fs";',
  run: `request.saveVar("file", ${value}); return OK;`,
  on: ['download("file"), Command.CMD_SUCCESS', "$"],
  ...more,
});
const refused = (value: string, says: string) => sending(value, { finds: ["bad-download"], says });

export const imports = 'import { download } from "qframe";';

export const cases: Record<string, Case> = {
  text: sending('{ name: "a.csv", body: request.getUrl() }'),
  bytes: sending('{ name: "a.bin", type: "image/png", body: Buffer.from("a") }'),
  "a stream": sending('{ name: "a.log", body: createReadStream("a.log") }'),
  "a File": sending('new File(["a"], "a.txt")'),
  "a value without a type": sending("JSON.parse(request.getUrl())"),
  "a path": refused('"data/report.pdf"', "it is no object"),
  "the text alone": refused("request.getUrl().trim()", "it is no object"),
  "bytes alone": refused('Buffer.from("a")', 'it has no "name"'),
  "a Blob alone": refused('await openAsBlob("a.pdf")', 'it has no "name"'),
  "other words for its members": refused('{ name: "a.txt", content: "a" }', 'it has no "body"'),
  "rows that nothing has joined": refused('{ name: "a.csv", body: ["a", "b"] }', "another kind"),
  "a body that is not awaited": sending('{ name: "a.pdf", body: openAsBlob("a.pdf") }', {
    finds: ["missing-await"],
  }),
  "a misspelt variable": sending('new File([], "a")', {
    on: ['download("fille"), Command.CMD_SUCCESS', "$"],
    finds: ["unsaved-variable"],
    says: 'Did you mean "file"?',
  }),
  "a variable that one path does not save": sending("", {
    run: 'if (request.getParam("p")) request.saveVar("file", new File([], "a")); return OK;',
    finds: ["unsaved-variable"],
    says: "not always saved",
  }),
};
