// What every server shares: the rows, the form's schema, the headers and the query.
const { z } = require("zod");

const people = ["Ann Lee", "Björn Åkesson", "Chidi O'Neill", "渡辺 直美", "Eve <eve@example.org>"];
const summaries = [
  "Order paper for the printer on the second floor",
  'Remove the <script>alert("x")</script> from the old banner',
  "Book a room for the Q3 review & send the agenda",
  "Översätt välkomstbrevet till engelska",
  "Renew the certificate before it runs out",
  "Ask the landlord about the heating",
  "Plan the summer party 🎉",
];

function makeTasks(count) {
  return Array.from({ length: count }, (_, i) => ({
    id: i + 1,
    person: people[i % people.length],
    summary: summaries[i % summaries.length],
    description: `Step ${i + 1} of the plan. Write down what was agreed, and tell the others.`,
  }));
}

const NewTask = z.object({
  person: z.string().min(1, "Who is it for?").max(255),
  summary: z.string().min(1, "Say what is to be done.").max(255),
  email: z.string().includes("@", "That is not an address."),
  description: z.string().max(5000),
});

/** The first message for each field, by the same call that qframe makes. */
function validate(values) {
  const errors = {};
  for (const { path, message } of NewTask["~standard"].validate(values).issues ?? []) {
    errors[path[0]] ??= message;
  }
  return errors;
}

const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;" };
const needsEscape = /[&<>"']/;

/** Returns clean text as it is, and copies the rest in runs. */
function escape(value) {
  const text = typeof value === "string" ? value : String(value ?? "");
  const first = text.search(needsEscape);
  if (first < 0) return text;
  let out = "";
  let last = 0;
  for (let i = first; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 62 || (code !== 34 && code !== 38 && code !== 39 && code !== 60 && code !== 62))
      continue;
    out += text.slice(last, i) + entities[text[i]];
    last = i + 1;
  }
  return out + text.slice(last);
}

let pool;

/** A prepared statement on mysql2's own pool, without its stack traces. */
async function readTasks() {
  pool ??= require("mysql2/promise").createPool({ uri: process.env.DATABASE_URL, trace: false });
  const [rows] = await pool.execute("select id, person, summary, description from tasks");
  return rows.sort(bySummary);
}

function bySummary(a, b) {
  return a.summary < b.summary ? -1 : a.summary > b.summary ? 1 : a.id - b.id;
}

module.exports = {
  tasks: makeTasks(Number(process.env.ROWS ?? 50)),
  port: Number(process.env.PORT),
  htmlType: "text/html; charset=utf-8",
  securityHeaders: {
    "x-content-type-options": "nosniff",
    "x-frame-options": "SAMEORIGIN",
    "referrer-policy": "strict-origin-when-cross-origin",
    // qframe makes an id for each request. The others send the same bytes for nothing.
    "x-request-id": "00000000-0000-4000-8000-000000000000",
  },
  makeTasks,
  NewTask,
  validate,
  escape,
  readTasks,
  bySummary,
};
