import type { Case } from "../cases";
import { readData, sinkCases } from "../sinkCases";

const { right, wrong } = sinkCases(
  "untrusted-path",
  'import fs from "node:fs"; import { readFile, writeFile } from "node:fs/promises"; import * as path from "node:path"; import { join as joinPath } from "node:path";',
);

export const cases: Record<string, Case> = {
  "a parameter that is joined to a folder": wrong(
    'await readFile(path.join("data", q));',
    "",
    "readFile()",
  ),
  "a renamed import and a synchronous call": wrong(
    'fs.readFileSync(joinPath("data", `${q}.txt`));',
  ),
  "the target of a copy": wrong('await fs.promises.copyFile("a", "data/" + q);'),
  "the content of a file": right('await writeFile("data/note", q);'),
  "a base name, and an extension": right(
    'await readFile(path.join("data", path.basename(q), `a${path.extname(q)}`));',
  ),
  "an encoded name": right("await readFile(`data/${encodeURIComponent(q)}`);"),
  "a name without slashes": right('await readFile(`data/${q.replace(/[^\\w.-]/g, "_")}`);'),
  "a name without spaces": wrong('await readFile(`data/${q.replace(/\\s/g, "_")}`);'),
  "a name that loses only its first dots": wrong('await readFile(`data/${q.replace("..", "")}`);'),
  "a refusal of dots": right('if (q.includes("..")) return ERROR; await readFile(`data/${q}`);'),
  "a test of the ending": wrong('if (q.endsWith(".pdf")) await readFile(`data/${q}`);'),
  "a test that the file exists": wrong(
    "const file = `data/${q}`; if (fs.existsSync(file)) await readFile(file);",
  ),
  "a path that stays in its folder": right(
    'const root = path.resolve("data"), file = path.resolve(root, q); if (!file.startsWith(root + path.sep)) return ERROR; await readFile(file);',
  ),
  "a relative path that does not go up": right(
    'const file = path.resolve("data", q); if (path.relative("data", file).startsWith("..")) return ERROR; await readFile(file);',
  ),
  "an upload's name": wrong(
    `${readData("photos: z.array(z.file())")} for (const file of data.photos) await writeFile(\`data/\${Date.now()}-\${file.name}\`, "");`,
    "",
    'The name of the upload "photos"',
  ),
  "an upload's size": right(
    `${readData("photo: z.file()")} await writeFile(\`data/\${data.photo.size}\`, "");`,
  ),
  "a cookie that the session has kept": wrong(
    'const session = await request.getSession(); await readFile(session.get<string>("Self")!); session.set("Self", request.getCookie("theme"));',
    "",
    'The cookie "theme", kept in the session',
  ),
};
