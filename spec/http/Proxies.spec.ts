import { json, type Settings } from "qframe";
import { command } from "../support/app";
import { ask, serveApp } from "./sockets";

const forwarded = {
  "x-forwarded-for": "198.51.100.1, 203.0.113.7, 10.0.0.5",
  "x-forwarded-host": "shop.test",
  "x-forwarded-proto": "https",
};

async function seenWith(trustProxy: Settings["trustProxy"], headers: object = forwarded) {
  const { url } = await serveApp({
    settings: { trustProxy },
    commands: [
      command("Who", (request) => {
        request.saveVar("ip", request.getIp());
        request.setCookie("a", "1");
      }),
    ],
    init: (app) => app.dispatcher.addCondition("Who", json("ip")),
  });
  const page = await ask(url, "/", { headers: { ...headers } });
  const write = { method: "POST", headers: { ...headers, origin: "https://shop.test" } };
  return {
    ip: JSON.parse(page.text).ip,
    secure: page.headers["set-cookie"]![0]!.includes("Secure"),
    host: (await ask(url, "/", write)).status === 200,
  };
}

const direct = { ip: "127.0.0.1", secure: false, host: false };

test("by default, no forwarded header counts", async () => {
  expect(await seenWith(undefined)).toEqual(direct);
});

test("a peer that is not a trusted proxy is not believed", async () => {
  expect(await seenWith(["10.0.0.0/8"])).toEqual(direct);
});

test("a trusted proxy that forwards nothing changes nothing", async () => {
  expect(await seenWith(["loopback"], {})).toEqual(direct);
});

test.each([
  [["loopback"], "10.0.0.5"],
  ["127.0.0.1, 10.0.0.0/8", "203.0.113.7"],
])("with %j, the client is the nearest address that is no proxy", async (trusted, ip) => {
  expect(await seenWith(trusted)).toEqual({ ip, secure: true, host: true });
});
