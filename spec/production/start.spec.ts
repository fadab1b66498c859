import { existsSync } from "node:fs";
import { Agent } from "node:http";
import { join } from "node:path";
import { ask, formType, head, openLine } from "../http/sockets";
import { waitFor } from "../support/programs";
import { entriesOf, serveFixture } from "./servers";

test.each(["SIGTERM", "SIGINT"] as const)(
  "on %s, 50 of 50 running requests finish before the services close",
  async (signal) => {
    const { url, folder, lines, stop } = await serveFixture();
    const idle = await openLine(url);
    idle.socket.write(head("GET /"));
    const agent = new Agent({ keepAlive: true });
    const running = Array.from({ length: 50 }, () => ask(url, "/?cmd=Hold", { agent }));
    const held = async () => JSON.parse((await ask(url, "/?cmd=Held")).text).value;
    await waitFor("50 requests", async () => (await held()) === 50);
    expect(await stop(signal)).toBe(0);
    expect((await Promise.all(running)).map(({ status }) => status)).toEqual(Array(50).fill(200));
    expect(entriesOf({ lines })).toMatchObject([{ msg: "Stopping", signal, running: 50 }]);
    expect(existsSync(join(folder, "closed"))).toBe(true);
  },
);

test("a stuck request holds up the exit only until limits.shutdownMs", async () => {
  const { url, folder, stop } = await serveFixture({ limits: { shutdownMs: 1000 } });
  const line = await openLine(url);
  line.socket.write(head("GET /?cmd=Stuck", { expect: "100-continue" }));
  await line.until("100 Continue");
  expect(await stop()).toBe(0);
  await line.until("503 Service Unavailable");
  expect(existsSync(join(folder, "closed"))).toBe(true);
});

test("an error is one line of JSON with the page's id, and no secret is in either", async () => {
  const { url, lines, stop } = await serveFixture({ accessLog: true });
  const page = await ask(url, "/?cmd=Throw", {
    headers: { ...formType, cookie: "a=cookie-secret", authorization: "Bearer token-secret" },
    body: "user[password]=form-secret",
  });
  await stop();
  const errors = lines.map((line) => JSON.parse(line)).filter(({ level }) => level === 50);
  expect(errors).toMatchObject([
    { command: "Throw", err: { stack: expect.stringMatching(/at /) } },
  ]);
  expect(lines.join()).toContain("mysql://app:[redacted]@db.test");
  expect(page).toMatchObject({ status: 500, text: expect.stringContaining(errors[0].requestId) });
  expect(page.text).not.toContain("Broken");
  expect(page.text + lines.join()).not.toMatch(/\w+-secret/);
});

test("the process outlives a failed view, a failed stream and clients that leave", async () => {
  const { url, lines, stop } = await serveFixture();
  expect((await ask(url, "/?cmd=Half")).text).not.toContain("First half");
  for (const failAt of [0, 3])
    await expect(ask(url, `/?cmd=Stream&failAt=${failAt}`)).rejects.toThrow();
  for (const start of ["GET /?cmd=Stream", "GET /a.txt", "POST /"]) {
    const { socket } = await openLine(url);
    socket.write(head(start, { "content-length": 9 }), () => socket.resetAndDestroy());
  }
  expect((await ask(url, "/")).status).toBe(200);
  expect(await stop()).toBe(0);
  expect(entriesOf({ lines }).flatMap(({ level, msg }) => (level === 50 ? msg : []))).toEqual([
    "The request failed",
    "The response's stream failed",
    "The response's stream failed",
  ]);
});
