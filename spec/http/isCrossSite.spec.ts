import { json } from "qframe";
import { command } from "../support/app";
import { ask, formType, head, openLine, serveApp } from "./sockets";

let url: string;
let runs = 0;
const methods = ["GET", "OPTIONS", "POST", "PUT", "PATCH", "DELETE"];

beforeAll(async () => {
  ({ url } = await serveApp({
    settings: { origin: "http://public.test", trustedOrigins: ["HTTPS://Friend.test:443/"] },
    commands: [command("Write", () => void runs++, { methods })],
    init: (app) => app.dispatcher.addCondition("Write", json()),
  }));
});

test.each([
  [200, undefined, undefined],
  [200, "same-origin", "https://behind-a-proxy.test"],
  [200, "none", undefined],
  [200, "cross-site", "https://friend.test"],
  [200, undefined, "https://friend.test"],
  [200, undefined, "http://app.test:8080"],
  [200, undefined, "https://app.test:8080"],
  [200, undefined, "http://public.test"],
  [403, "cross-site", "http://public.test"],
  [403, undefined, "http://public.test:81"],
  [403, "cross-site", undefined],
  [403, "cross-site", "http://app.test:8080"],
  [403, "same-site", "http://blog.app.test:8080"],
  [403, "cross-site", "http://friend.test"],
  [403, undefined, "http://app.test"],
  [403, undefined, "http://app.test:8081"],
  [403, undefined, "https://friend.test.other.test"],
  [403, undefined, "null"],
  [403, undefined, ""],
])("a write gets %d with Sec-Fetch-Site %p and Origin %p", async (status, site, origin) => {
  const headers = JSON.parse(
    JSON.stringify({ host: "App.test:8080", "sec-fetch-site": site, origin }),
  );
  const before = runs;
  expect((await ask(url, "/", { method: "POST", headers })).status).toBe(status);
  expect(runs - before).toBe(status === 200 ? 1 : 0);
});

test("a default port may be written or left out", async () => {
  const headers = { host: "app.test:443", origin: "https://app.test" };
  expect((await ask(url, "/", { method: "POST", headers })).status).toBe(200);
});

test("only GET, HEAD and OPTIONS pass from another site", async () => {
  const headers = { "sec-fetch-site": "cross-site" };
  const all = ["HEAD", ...methods].map((method) => ask(url, "/", { method, headers }));
  expect((await Promise.all(all)).map(({ status }) => status)).toEqual([
    200, 200, 200, 403, 403, 403, 403,
  ]);
});

test("the refusal does not wait for the body", async () => {
  const line = await openLine(url);
  line.socket.write(head("POST /", { ...formType, origin: "null", "content-length": 9 }));
  await line.until("HTTP/1.1 403");
  line.socket.destroy();
});
