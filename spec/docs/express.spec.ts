import { testCases, type Case } from "../analysis/cases";
import { readPage } from "../support/manual";

// What the server says of each habit is in spec/view/explainFailure.spec.ts.
const run = 'request.saveVar("items", [1]); request.saveVar("title", "x"); return OK;';

/** For each row of the page's table, the finding of `check` and the remedy in its message. */
const findings = [
  ["view-syntax", 'Write <%- include("header") %>'],
  ["unsaved-variable", "Write for (let i = …; …)"],
  ["unsaved-variable", "Write for (const item of …)"],
  ["unsaved-variable", "Write var total = …"],
  ["view-type", "Write locals.title."],
  ["reserved-name", "Write request.setMessage(text)."],
  ["reserved-name", 'Write request.saveVar("ownForm", …)'],
  ["reserved-name", 'Write request.saveVar("ownBody", …)'],
] as const;

const table = readPage("docs/express.md").split("## Your EJS views")[1]!;
const rows = [...table.matchAll(/^\| `(.+?)` +\| `(.+?)` +\|/gm)];

/** A line of the table, as a whole view or command. */
function caseOf(line: string): Case {
  if (line.startsWith("<%")) return { run, view: line.includes("{") ? `${line}<% } %>` : line };
  return { run: `const text = "a", value = 1; ${line.replace("…", "value")}; return OK;` };
}

test("each habit on the page has a case", () => expect(rows).toHaveLength(findings.length));

testCases(
  "js",
  {
    ...Object.fromEntries(
      rows.flatMap(([, wrong, right], index) => {
        const [code, says] = findings[index]!;
        return [
          [wrong, { ...caseOf(wrong!), finds: [code], severity: "error", says }],
          [right, caseOf(right!)],
        ];
      }),
    ),
    "a list of messages that middleware used to supply": {
      view: "<% message.forEach((one) => { %><%= one %><% }) %>",
      finds: ["view-type"],
      says: 'request.saveVar("ownMessage", …). Write ownMessage.forEach.',
    },
    "a form that is read as the app's own": {
      view: "<%= form.user.name %>",
      finds: ["view-type"],
      says: 'request.saveVar("ownForm", …). Write ownForm.user.',
    },
  },
  { files: { "views/header.ejs": "<h1>Notes</h1>" } },
);
