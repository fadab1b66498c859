import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { RedisStore } from "connect-redis";
import { MemoryStore } from "express-session";
import { json, redirect, type RequestHelper, type Session, type Settings } from "qframe";
import { createClient } from "redis";
import ts from "typescript";
import { Sealer } from "../../framework/session/Sealer";
import { command, folderWith } from "../support/app";
import { describeWith, findProgram, freePort, waitFor } from "../support/programs";
import { openClient } from "../testing/openClient";
import { startProbe } from "../request/probe";

type Options = NonNullable<Settings["session"]>;
const dayMs = 24 * 3_600_000;
const [oldSecret, newSecret] = ["o".repeat(32), "n".repeat(32)];

afterEach(() => jest.restoreAllMocks());

function skipAhead(ms: number) {
  const then = Date.now() + ms;
  jest.spyOn(Date, "now").mockReturnValue(then);
}

async function start(session: Options = {}) {
  const probe = await startProbe({ settings: { session } });
  /** Uses the session of this cookie. `cookie` in the result is the one that was set, if any. */
  async function use<T>(cookie: string | undefined, act: (session: Session) => T) {
    const look = async (request: RequestHelper) => act(await request.getSession());
    const response = await probe(look, "/", { headers: cookie ? { cookie } : {} });
    const setCookie = response.headers.get("set-cookie") ?? undefined;
    return { ...response, setCookie, cookie: setCookie?.split(";")[0] };
  }
  const signIn = async () => (await use(undefined, (s) => s.set("user", "Ann"))).cookie!;
  const userOf = async (cookie?: string) => (await use(cookie, (s) => s.get("user"))).value;
  return { probe, use, signIn, userOf };
}

function anySession(options: () => Options) {
  test("keeps each visitor's values, as JSON", async () => {
    const { use, userOf } = await start(options());
    const value = JSON.parse('{"name":"Åsa 🙂","__proto__":{"a":[1,null]}}');
    const { cookie } = await use(undefined, (s) => s.set("user", { value, at: new Date(0) }));
    expect(JSON.stringify(await userOf(cookie))).toBe(JSON.stringify({ value, at: new Date(0) }));
    expect(await userOf()).toBeUndefined();
  });

  test("sets no cookie until something changes, also inside a value", async () => {
    const { use } = await start(options());
    const cart = (session: Session) => session.get<number[]>("cart");
    expect((await use(undefined, cart)).cookie).toBeUndefined();
    const first = await use(undefined, (s) => s.set("cart", [1]));
    expect((await use(first.cookie, cart)).cookie).toBeUndefined();
    const second = await use(first.cookie, (s) => cart(s)!.push(2));
    expect((await use(second.cookie, cart)).value).toEqual([1, 2]);
  });

  test("is empty if the cookie is changed or made up", async () => {
    const { use, signIn } = await start(options());
    const cookie = await signIn();
    const changed = [...cookie.matchAll(/(?<=^qframe=.*)[\da-z]/gi)]
      .filter((_, i) => i % 7 === 0)
      .map(
        ({ 0: c, index }) => cookie.slice(0, index) + (c === "0" ? 1 : 0) + cookie.slice(index + 1),
      );
    for (const each of [...changed, cookie.slice(0, -1), "qframe=%", "qframe=", "qframe=../a"]) {
      expect(await use(each, (s) => s.get("user"))).toMatchObject({
        status: 200,
        value: undefined,
      });
    }
  });

  test("expires when unused, and is renewed when used", async () => {
    const { use, signIn, userOf } = await start(options());
    const [idle, active] = [await signIn(), await signIn()];
    skipAhead(13 * dayMs);
    const renewed = await use(active, (s) => s.get("user"));
    skipAhead(2 * dayMs);
    expect([await userOf(idle), await userOf(renewed.cookie)]).toEqual([undefined, "Ann"]);
  });

  test("regenerate keeps the values under a new cookie", async () => {
    const { use, signIn, userOf } = await start(options());
    const before = await signIn();
    const { cookie } = await use(before, (s) => s.regenerate());
    expect(cookie).not.toBe(before);
    expect(await userOf(cookie)).toBe("Ann");
  });

  test("destroy, or deleting the last value, deletes the cookie", async () => {
    const { use, signIn } = await start(options());
    for (const end of [(s: Session) => s.destroy(), (s: Session) => s.delete("user")]) {
      expect((await use(await signIn(), end)).setCookie).toMatch(/^qframe=; Max-Age=0;/);
    }
  });

  test("what is set after destroy starts a new session", async () => {
    const { use, signIn } = await start(options());
    const { cookie } = await use(await signIn(), (s) => s.destroy().then(() => s.set("a", 1)));
    expect((await use(cookie, (s) => [s.get("user"), s.get("a")])).value).toEqual([undefined, 1]);
  });

  test("a request that throws changes nothing", async () => {
    const { use, signIn, userOf } = await start(options());
    const cookie = await signIn();
    const failed = await use(cookie, (session) => {
      session.set("user", "Bob");
      throw new Error("Half done");
    });
    expect([failed.status, failed.cookie, await userOf(cookie)]).toEqual([500, undefined, "Ann"]);
  });
}

function anyStore(options: () => Options) {
  anySession(options);

  test("destroy and regenerate revoke a copied cookie", async () => {
    const { use, signIn, userOf } = await start(options());
    for (const end of [(s: Session) => s.destroy(), (s: Session) => s.regenerate()]) {
      const cookie = await signIn();
      await use(cookie, end);
      expect(await userOf(cookie)).toBeUndefined();
    }
  });

  test.each(["destroy", "regenerate"] as const)(
    "a request that was running during %s does not bring the old cookie back",
    async (end) => {
      const [slow, other] = [await start(options()), await start(options())];
      const cookie = await slow.signIn();
      const late = await slow.use(cookie, async (session) => {
        await other.use(cookie, (s) => s[end]());
        session.set("seen", true);
      });
      expect(late).toMatchObject({ status: 200, cookie: undefined });
      expect(await other.userOf(cookie)).toBeUndefined();
    },
  );

  test("an id that the visitor chose is not adopted", async () => {
    const chosen = `qframe=${"a".repeat(48)}`;
    const { cookie } = await (await start(options())).use(chosen, (s) => s.set("a", 1));
    expect(cookie).toMatch(/^qframe=[\da-f]{48}$/);
    expect(cookie).not.toBe(chosen);
  });

  test("holds more than a cookie can, for another process to read", async () => {
    const [one, two] = [await start(options()), await start(options())];
    const { cookie } = await one.use(undefined, (s) => s.set("user", "x".repeat(5000)));
    expect(await two.userOf(cookie)).toHaveLength(5000);
  });
}

describe("in a sealed cookie, a session", () => {
  anySession(() => ({}));

  test("cannot be read by the visitor or by scripts", async () => {
    const { setCookie, cookie } = await (await start()).use(undefined, (s) => s.set("a", "Annika"));
    expect(setCookie).toBe(`${cookie}; Max-Age=1209600; Path=/; HttpOnly; SameSite=Lax`);
    const parts = cookie!.split("*").map((part) => Buffer.from(part, "base64url").toString());
    expect(cookie + parts.join()).not.toContain("Annika");
  });

  test("follows the settings, up to the 400 days that browsers allow", async () => {
    const { use } = await start({ cookieName: "__Host-s", maxAgeMs: Infinity, secure: true });
    const { setCookie, cookie } = await use(undefined, (s) => s.set("a", 1));
    expect(setCookie).toMatch(/^__Host-s=.*; Max-Age=34560000;.* Secure/);
    expect((await use(cookie, (s) => s.get("a"))).value).toBe(1);
  });

  test("that is too large is an error for the developer", async () => {
    const { use, probe } = await start();
    const { status, cookie } = await use(undefined, (s) => s.set("a", "x".repeat(5000)));
    expect([status, cookie]).toEqual([500, undefined]);
    expect(probe.logs[0]?.err).toMatchObject({
      code: "QF_COOKIE_TOO_LARGE",
      message: expect.stringContaining("session.store"),
    });
  });

  test("opens with any secret of QFRAME_SECRET, and is sealed with the first", async () => {
    jest.replaceProperty(process, "env", { QFRAME_SECRET: `${newSecret}, ${oldSecret}` });
    const both = await start({ secret: undefined });
    const [old, fresh] = [await start({ secret: oldSecret }), await start({ secret: newSecret })];
    const cookie = await old.signIn();
    expect([await both.userOf(cookie), await fresh.userOf(cookie)]).toEqual(["Ann", undefined]);
    expect(await fresh.userOf((await both.use(cookie, (s) => s.set("a", 1))).cookie)).toBe("Ann");
  });

  test.each([
    [["loopback"], true],
    [[], false],
  ])(
    "behind a proxy that ends TLS, with trustProxy %j, has Secure: %s",
    async (trustProxy, secure) => {
      const Count = command("Count", async (request) => {
        const session = await request.getSession();
        session.set("n", (session.get<number>("n") ?? 0) + 1);
        request.saveVar("n", session.get("n"));
      });
      const client = await openClient({
        commands: [Count],
        settings: { trustProxy },
        init: (app) => app.dispatcher.addCondition(Count, json("n")),
      });
      const visit = () => client.get("/", { headers: { "x-forwarded-proto": "https" } });
      expect((await visit()).headers.get("set-cookie")!.includes("; Secure")).toBe(secure);
      expect((await visit()).vars.n).toBe(2);
    },
  );
});

describe("data/secret", () => {
  async function startIn(folder: string) {
    const before = process.cwd();
    jest.replaceProperty(process, "env", {});
    process.chdir(folder);
    return start({ secret: undefined }).finally(() => process.chdir(before));
  }

  test("is made at first need, once, also by apps that start together", async () => {
    const folder = folderWith();
    const apps = [await startIn(folder), await startIn(folder), await startIn(folder)];
    await apps[0]!.userOf();
    expect(existsSync(join(folder, "data"))).toBe(false);

    const cookies = await Promise.all(apps.map((app) => app.signIn()));
    const restarted = await startIn(folder);
    for (const cookie of cookies) expect(await restarted.userOf(cookie)).toBe("Ann");
    expect(readdirSync(join(folder, "data"))).toEqual(["secret"]);
    const { mode } = statSync(join(folder, "data/secret"));
    if (process.platform !== "win32") expect(mode & 0o777).toBe(0o600);
  });

  test("means the same however an editor saved it", async () => {
    const app = await startIn(folderWith({ "data/secret": `\uFEFF${oldSecret}\r\n` }));
    expect(await (await start({ secret: oldSecret })).userOf(await app.signIn())).toBe("Ann");
  });

  test.each(["data/secret", "data"])(
    "is an error if %s is a short file, which stays",
    async (name) => {
      const folder = folderWith({ [name]: "short" });
      const { use, probe } = await startIn(folder);
      expect((await use(undefined, (s) => s.set("a", 1))).status).toBe(500);
      expect(probe.logs[0]?.err).toMatchObject({ code: "QF_SECRET" });
      expect(readFileSync(join(folder, name), "utf8")).toBe("short");
    },
  );
});

describe("caching and cost", () => {
  test("a page that only read the session is private, whatever the command says", async () => {
    const { probe } = await start();
    const { headers } = await probe(async (request) => {
      request.setHeader("Cache-Control", "public, max-age=60, s-maxage=600");
      await request.getSession();
    });
    expect(headers.get("cache-control")).toBe("private, max-age=60");
    expect(headers.get("vary")).toBe("Cookie");
  });

  test.each([
    ["cookie", undefined],
    ["store", new MemoryStore()],
  ])("the %s is read once by a request that asks, and not by others", async (_, store) => {
    const { probe, signIn } = await start({ store });
    const init = { headers: { cookie: await signIn() } };
    const read = store ? jest.spyOn(store, "get") : jest.spyOn(Sealer.prototype, "open");
    const { headers } = await probe(() => {}, "/", init);
    expect(read).not.toHaveBeenCalled();
    expect(["set-cookie", "vary", "cache-control"].filter((name) => headers.has(name))).toEqual([]);
    await probe((request) => Promise.all([request.getSession(), request.getSession()]), "/", init);
    expect(read).toHaveBeenCalledTimes(1);
  });
});

describe("in a MemoryStore, a session", () => {
  const store = new MemoryStore();
  anyStore(() => ({ store }));

  test("is written before the redirect leaves, however slow the store", async () => {
    const set = store.set.bind(store);
    jest.spyOn(store, "set").mockImplementation((...all) => void setTimeout(set, 50, ...all));
    const client = await openClient({
      files: { "views/home.ejs": "<%= user %>,<%= message %>" },
      settings: { session: { store } },
      commands: [
        command("Home", async (r) => r.saveVar("user", (await r.getSession()).get("user"))),
        command("Save", async (request) => {
          (await request.getSession()).set("user", "Ann");
          request.setMessage("Saved");
        }),
      ],
      init({ dispatcher }) {
        dispatcher.addCondition("Home", "home");
        dispatcher.addCondition("Save", redirect("Home"));
      },
    });
    expect((await client.post("/?cmd=Save")).text).toBe("Ann,Saved");
    expect((await client.get("/")).text).toBe("Ann,");
  });

  test.each(["get", "set"] as const)(
    "gets the 500 page if the store's %s fails",
    async (method) => {
      const { use, signIn, probe } = await start({ store });
      const cookie = await signIn();
      const fail = (...all: unknown[]) => (all.at(-1) as (e: Error) => void)(new Error("Down"));
      jest.spyOn(store, method).mockImplementation(fail);
      expect(await use(cookie, (s) => s.set("a", 1))).toMatchObject({
        status: 500,
        cookie: undefined,
      });
      expect(probe.logs.map(({ err }) => err?.message)).toEqual(["Down"]);
    },
  );
});

describeWith(["redis-server"], "redis-server")("in Redis, a session", () => {
  let server: ChildProcess;
  let client: ReturnType<typeof createClient>;

  beforeAll(async () => {
    const port = await freePort();
    const flags = ["--port", `${port}`, "--bind", "127.0.0.1", "--save", "", "--dir", folderWith()];
    server = spawn(findProgram("redis-server")!, flags, { stdio: "ignore" });
    const socket = { host: "127.0.0.1", port, reconnectStrategy: false as const };
    await waitFor("Redis", () =>
      (client = createClient({ socket })).on("error", () => {}).connect(),
    );
  });
  afterAll(async () => {
    if (client?.isOpen) client.destroy();
    if (server.kill("SIGKILL")) await once(server, "exit");
  });

  anyStore(() => ({ store: new RedisStore({ client }) }));

  test("is there when the response arrives, and Redis knows when it expires", async () => {
    const { signIn } = await start({ store: new RedisStore({ client }), maxAgeMs: dayMs });
    const seconds = await client.ttl((await signIn()).replace("qframe=", "sess:"));
    expect(seconds / 3600).toBeCloseTo(24, 0);
  });
});

test("the stores' own types fit the setting, and the types of forms narrow", () => {
  const root = join(__dirname, "../..");
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const file = join(__dirname, "fixtures/types.ts");
  const program = ts.createProgram([file], options);
  const faults = program.getSemanticDiagnostics(program.getSourceFile(file)!);
  expect(faults.map((fault) => ts.flattenDiagnosticMessageText(fault.messageText, "\n"))).toEqual(
    [],
  );
});
