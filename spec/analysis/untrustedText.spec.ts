import { pathToFileURL } from "node:url";
import Ajv from "ajv";
import { checkApp, formatFindings, toSarif, type Finding } from "../../framework/analysis";
import { packCases } from "./packCases";
import { plant } from "./plant";

const shelf = `import type { Kysely } from "qframe/database";
type Link = { title: string; site: string; colour: string };
export class Shelf {
  constructor(readonly db: Kysely<{ links: Link; tags: { site: string } }>) {}
  add(link: Link) {
    return this.db.insertInto("links").values({ ...link }).execute();
  }
  links() {
    return this.db.selectFrom("links").select(["title as label", "site", "colour"]).execute();
  }
  tags() {
    return this.db.selectFrom("tags").selectAll().execute();
  }
}`;
const above = 'import { Shelf } from "../my shelf/Shelf";';
const layout = `<!doctype html>
<div>
  <%- body %>
</div>`;

let root: string;
let findings: Finding[];
const withCode = (wanted: string) => findings.filter(({ code }) => code === wanted);

beforeAll(async () => {
  const cases = [
    {
      above,
      run: `const schema = z.object({ title: z.string(), site: z.httpUrl(), colour: z.enum(["red"]) });
        const { data } = await request.requireForm(schema);
        await request.getService(Shelf).add(data);
        return OK;`,
    },
    {
      above,
      run: `request.saveVar("links", await request.getService(Shelf).links());
        request.saveVar("tags", await request.getService(Shelf).tags());
        return OK;`,
      view: `<% for (const link of links) { %>
        <a href="<%= link.site %>" style="color: <%= link.colour %>"
          onclick="return confirm('Open <%= link.label %>?')">Open</a>
        <% } for (const tag of tags) { %><p onclick="go('<%= tag.site %>')"></p><% } %>`,
    },
    {
      run: 'request.saveVar("q", request.getParam("q"));\nreturn OK;',
      view: "<% layout('layout') %>\n<div>\n  <div>\n    <%- q %>\n</div>\n<script>go()</script>",
    },
    {
      above: `${above} import { sql } from "qframe/database";`,
      run: `const { db } = request.getService(Shelf), text = request.getParam("text");
        await sql\`insert into notes (made, title, size) values (coalesce(1, 2), \${text}, length(\${text}))\`.execute(db);
        await sql\`update notes set size = 1, "body" = \${text} where made = \${text}\`.execute(db);
        type Note = Record<"made" | "title" | "body" | "size", string>;
        request.saveVar("notes", (await sql<Note>\`select * from notes\`.execute(db)).rows);
        return OK;`,
      view: `<% for (const { made, title, body, size } of notes) { %>
        <p onclick="go('<%= made %>', '<%= title %>', '<%= body %>', '<%= size %>')"></p><% } %>`,
    },
    { view: "<p>One line,\n  and another.</p>\n<hr>\n</p>" },
  ];
  const app = plant(
    undefined,
    packCases("ts", cases, {
      files: { "my shelf/Shelf.ts": shelf, "views/layout.ejs": layout },
      init: `this.configure({ headers: { "Content-Security-Policy": "script-src-elem 'self'" } });`,
    }),
  );
  root = app.root;
  findings = await checkApp(app.make(), app);
});

const placesOf = ({ way = [] }: Finding) => way.map(({ file, line }) => `${file}:${line}`);

test("text that one request stores is followed to the page of another, unless its schema has tamed it", () => {
  const [finding, ...others] = withCode("untrusted-html").filter(({ file }) => file.includes("1"));
  expect(others).toEqual([]);
  expect(finding!.message).toMatch(/^The field "title", kept in links\.title, stands in/);
  const places = placesOf(finding!);
  expect([places[0], places.at(-1)]).toEqual(["commands/Case0.ts:9", "views/Case1.ejs:3"]);
  expect(places).toEqual(expect.arrayContaining(["my shelf/Shelf.ts:6", "my shelf/Shelf.ts:9"]));
});

test("so is text that a template inserts or updates, in those columns alone", () => {
  const own = withCode("untrusted-html").filter(({ file }) => file === "views/Case3.ejs");
  expect(own.map(({ message }) => /kept in (\S+),/.exec(message)?.[1])).toEqual([
    "notes.title",
    "notes.body",
  ]);
});

test("the terminal shows the way to an unescaped tag", () => {
  expect(formatFindings(withCode("unescaped-output"), { root })).toContain(
    '  from commands/Case2.ts:8  request.saveVar("q", request.getParam("q"));\n  > 4 |',
  );
});

test("the blame goes to the element that a view leaves open, and to the end tag that is spare", () => {
  expect(withCode("repaired-html")).toMatchObject([
    { file: "views/Case2.ejs", line: 3 },
    { file: "views/Case4.ejs", line: 4 },
  ]);
});

test("the policy of the settings holds for every page", () => {
  expect(withCode("blocked-by-policy")).toMatchObject([{ file: "views/Case2.ejs", line: 6 }]);
});

describe("as SARIF", () => {
  const schema = require("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
  const validate = new Ajv({ schemaId: "auto", format: "full" })
    .addMetaSchema(require("ajv/lib/refs/json-schema-draft-04.json"))
    .compile(schema);
  const logOf = (some: Finding[]) =>
    JSON.parse(
      JSON.stringify(toSarif(some, { version: "1.0.0", rootUrl: `${pathToFileURL(root)}/` })),
    );

  test("the findings are valid by its schema, and so is a log without any", () => {
    for (const log of [logOf(findings), logOf([])]) {
      void validate(log);
      expect(validate.errors).toBeNull();
    }
    expect(validate(logOf([{ ...withCode("untrusted-html")[0]!, line: 0 }]))).toBe(false);
  });

  test("a way is a code flow", () => {
    const [finding] = withCode("untrusted-html");
    const [{ ruleId, level, codeFlows }] = logOf([finding!]).runs[0].results;
    expect([ruleId, level]).toEqual(["untrusted-html", "warning"]);
    const steps = codeFlows[0].threadFlows[0].locations;
    expect(steps).toHaveLength(finding!.way!.length);
    expect(JSON.stringify(steps)).toContain('"uri":"my%20shelf/Shelf.ts"');
  });
});
