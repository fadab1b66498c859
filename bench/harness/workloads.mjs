import assert from "node:assert/strict";

/** Each server's name, with its script. The twin shows how far two identical servers differ. */
export const scripts = {
  qframe: "qframe/server.cjs",
  "qframe, twin": "qframe/server.cjs",
  "node:http": "baseline.cjs",
  "Fastify + Eta": "fastify-eta.cjs",
  Hono: "hono.cjs",
  "Fastify + EJS": "fastify-ejs.cjs",
  "Express + EJS": "express.cjs",
};

export const tunedPeers = ["Fastify + Eta", "Hono"];

const typed = {
  person: "Björn Åkesson",
  summary: "",
  email: "bjorn.example.org",
  description: 'Ask about the "new" rota & tell <everyone> before Friday.',
};

export const workloads = {
  hello: { path: "/hello", status: 200 },
  list: { path: "/list", status: 200 },
  form: {
    path: "/form",
    status: 422,
    method: "POST",
    headers: {
      "content-type": "application/x-www-form-urlencoded",
      "sec-fetch-site": "same-origin",
    },
    body: new URLSearchParams(typed).toString(),
  },
  database: { path: "/database", status: 200 },
};

/** Throws unless every server gives the same status, headers and body. */
export async function checkSameAnswer(servers, work) {
  const answers = [];
  for (const server of servers) {
    const { status, headers, text } = await server.ask(work);
    const compared = Object.entries(headers).filter(
      ([name]) => !/^(date|content-length|x-request-id)$/.test(name),
    );
    // Hono spells one entity in its own way.
    answers.push({
      status,
      headers: Object.fromEntries(compared),
      text: text.replaceAll("&quot;", "&#34;"),
    });
    assert.deepEqual(
      answers.at(-1),
      { ...answers[0], status: work.status },
      `${server.name} differs`,
    );
  }
}
