import { join } from "node:path";
import { SpanStatusCode } from "@opentelemetry/api";
import { ask } from "../http/sockets";
import { checkout } from "../package/packed";
import { freePort } from "../support/programs";
import { compileRecipe } from "../support/recipes";
import { serveFixture } from "./servers";

/** The recipes never stop listening, so they get a process of their own. */
async function serveMonitored() {
  const port = await freePort();
  const files = {
    "tracing.js": compileRecipe("docs/monitoring.md", "tracing.ts"),
    "metrics.js": compileRecipe("docs/monitoring.md", "metrics.ts"),
  };
  const env = { METRICS_PORT: `${port}`, NODE_PATH: join(checkout, "node_modules") };
  const server = await serveFixture({}, { app: "monitored", files, env });
  return { ...server, metricsUrl: `http://127.0.0.1:${port}` };
}

/** The spans of one request, which continues a trace that has this digit for an id. */
async function spansOf(url: string, path: string, digit: number) {
  const trace = `${digit}`.repeat(32);
  await ask(url, path, { headers: { traceparent: `00-${trace}-${"a".repeat(16)}-01` } });
  return JSON.parse((await ask(url, `/?cmd=Spans&trace=${trace}`)).text).spans;
}

describe("the recipe for OpenTelemetry", () => {
  test("gives each of several requests at once a tree of spans, named by its route", async () => {
    const { url } = await serveMonitored();
    const query = {
      "db.system.name": "sqlite",
      "db.query.text": expect.stringMatching(/^select [^a-z]+$/),
    };
    const tree = [
      { name: "query", parent: "command ShowTask", attributes: query },
      { name: "own", parent: "GET /tasks/:id" },
      { name: "command ShowTask", parent: "GET /tasks/:id" },
      { name: "view views/task.ejs", parent: "GET /tasks/:id" },
      { name: "GET /tasks/:id", attributes: { "http.response.status_code": 200 } },
    ];
    const traces = await Promise.all([1, 2, 3].map((n) => spansOf(url, `/tasks/${n}`, n)));
    expect(traces).toMatchObject([tree, tree, tree]);
  });

  test("marks a command that throws, and names no span after a visitor's text", async () => {
    const { url } = await serveMonitored();
    const failed = {
      status: { code: SpanStatusCode.ERROR },
      events: [{ attributes: { "exception.message": "Broken on purpose" } }],
    };
    expect(await spansOf(url, "/?cmd=broken", 1)).toMatchObject([
      { name: "command Broken", ...failed },
      { name: "GET /?cmd=Broken", ...failed },
    ]);
    expect(await spansOf(url, "/?cmd=Typed", 2)).toMatchObject([
      { name: "GET", status: { code: SpanStatusCode.UNSET } },
    ]);
  });
});

test("the recipe for Prometheus counts requests by route and status", async () => {
  const { url, metricsUrl, stop } = await serveMonitored();
  for (const path of ["/tasks/1", "/tasks/2", "/typed"]) await ask(url, path);
  const { text, headers } = await ask(metricsUrl, "/metrics");
  expect(headers["content-type"]).toContain("text/plain; version=0.0.4");
  expect(text).toContain(
    'http_request_duration_seconds_count{method="GET",route="/tasks/:id",status="200"} 2\n',
  );
  expect(text).toContain('_count{method="GET",route="",status="404"} 1\n');
  expect(text).toContain("process_resident_memory_bytes");
  expect(text).not.toMatch(/typed/);
  expect(await stop()).toBe(0);
});
