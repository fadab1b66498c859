import { once } from "node:events";
import { utimesSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../support/programs";
import { plainApp, Project, stackFrame, usePackage } from "./project";

usePackage();

let project: Project;

beforeAll(async () => {
  const commands = {
    Home: "process.env.GREETING",
    Loaded: 'Object.keys(require.cache).join(" ")',
    // It ends only when the spec says so.
    Wait: 'await new Promise((end) => { console.log("waiting"); process.stdin.once("data", () => end("done")); })',
    Crash: 'void setTimeout(() => { throw new Error("Lost mysql://app:hunter2@db/x"); })',
  };
  const open = `open() {
    process.stdin.setMaxListeners(0);
    setInterval(() => {}, 1000);
    this.onClose(() => { console.log("closed"); if (process.env.FAIL === "close") throw new Error("Stuck"); });
    if (process.env.FAIL === "open") throw new Error("No database");
  }`;
  project = new Project(plainApp(commands, open));
  await project.succeed("build");
});

const logOf = (stdout: string) => stdout.match(/^\{.*/gm)!.map((line) => JSON.parse(line));

test("without a build it says so", async () => {
  const { code, stderr } = await new Project(plainApp({ Home: "1" })).run("start");
  expect([code, stderr]).toEqual([1, expect.stringMatching(/no build.*qframe build/)]);
});

test("it loads no compiler, no parser of arguments and no logger", async () => {
  const server = await project.serve("start");
  const { text } = await server.get("/?cmd=Loaded");
  expect(text).toContain("Controller.js");
  expect(text).not.toMatch(/node_modules\/(typescript|tsx|esbuild|ts-morph|commander|pino)\//);
  await server.stop();
});

test("it reads .env, and --port beats that", async () => {
  const port = await freePort();
  project.write({ ".env": `GREETING=hej\nPORT=${port}` });
  const first = await project.serve("start", {}, []);
  const second = await project.serve("start", { GREETING: "moi" }, [
    "-p",
    "0",
    "--host",
    "localhost",
  ]);
  project.remove(".env");
  expect(first.url).toBe(`http://127.0.0.1:${port}`);
  expect(second.url).toContain("//localhost:");
  expect([(await first.get()).text, (await second.get()).text]).toEqual(["hej", "moi"]);
  await Promise.all([first.stop(), second.stop()]);
});

test.each(["start", "dev"])("%s says when the port is taken", async (tool) => {
  const server = await project.serve("start");
  const { port } = new URL(server.url);
  const { code, stderr } = await project.run(tool, "--port", port);
  expect([code, stderr]).toEqual([1, expect.stringMatching(`^Port ${port} .* in use.*\n$`)]);
  await server.stop();
});

test("it warns of a changed or added source, but not of a mere new time", async () => {
  const warning = async () => (await (await project.serve("start")).stop()).stderr;
  utimesSync(project.path("views/page.ejs"), new Date(), new Date());
  expect(await warning()).toBe("");
  project.write({ "commands/New.js": "" });
  expect(await warning()).toContain("newer than the build (commands)");
  project.remove("commands/New.js");
  project.write({ "views/page.ejs": "changed" });
  expect(await warning()).toContain("newer than the build (views/page.ejs)");
});

test.each(["SIGTERM", "SIGINT"] as const)("%s lets 50 running requests finish", async (signal) => {
  const server = await project.serve("start");
  const answers = Array.from({ length: 50 }, () => server.get("/?cmd=Wait"));
  await server.prints(/(waiting\n){50}/);
  server.child.kill(signal);
  await sleep(100);
  expect(server.output.stdout).not.toContain("closed");
  server.child.stdin.write("go");
  expect(await Promise.all(answers)).toEqual(Array(50).fill({ status: 200, text: "done" }));
  expect(await server.ended).toEqual({
    code: 0,
    stderr: expect.any(String),
    stdout: expect.stringMatching(/closed\n$/),
  });
});

describe("through npm", () => {
  const npmRun = (script: string) => {
    project.write({ "package.json": JSON.stringify({ scripts: { serve: script } }) });
    return project.spawn("npm", ["run", "serve"]);
  };

  // What follows the program keeps any shell from replacing itself with it.
  test.each(["start", "dev"])("%s closes after a SIGTERM to npm alone", async (tool) => {
    const server = npmRun(`qframe ${tool} --port 0 2>&1 && true`);
    await server.prints(/Listening/);
    // This waits for every process that shares the output.
    expect((await server.stop()).stdout).toContain("closed");
  });

  test("a server that the script puts in the background outlives it", async () => {
    const server = npmRun("qframe start --port 0 & read line");
    const [, pid, url] = await server.prints(/"pid":(\d+).*(http:[^"]+)/);
    server.child.stdin.write("\n");
    await once(server.child, "exit");
    await sleep(600);
    const response = await fetch(url!).finally(() => process.kill(Number(pid)));
    expect(response.status).toBe(200);
    await server.ended;
  });
});

test("a second signal ends it at once", async () => {
  const server = await project.serve("start");
  const answer = server.get("/?cmd=Wait").catch(() => "cut");
  await server.prints(/waiting/);
  const repeating = setInterval(() => server.child.kill("SIGTERM"), 200);
  const { code } = await server.ended;
  clearInterval(repeating);
  expect([code, await answer]).toEqual([143, "cut"]);
});

test("an uncaught error is logged as JSON, and the app closes", async () => {
  const server = await project.serve("start");
  await server.get("/?cmd=Crash");
  const { code, stdout } = await server.ended;
  expect(code).toBe(1);
  expect(logOf(stdout)).toMatchObject([
    { level: 30 },
    { level: 50, err: { message: expect.stringContaining("Lost") } },
  ]);
  expect(stdout).toContain("closed");
  expect(stdout).not.toContain("hunter2");
});

test("a failed onClose callback is logged as JSON", async () => {
  const { code, stdout } = await (await project.serve("start", { FAIL: "close" })).stop();
  const errors = logOf(stdout).filter(({ level }) => level === 50);
  expect([code, errors]).toMatchObject([1, [{ err: { message: "Stuck" } }]]);
});

test("a failed open() is explained", async () => {
  const { code, stderr } = await project.launch(["start"], { FAIL: "open" }).ended;
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^No database\n\ndist\/app\.js:\d+/)]);
  expect(stderr).not.toMatch(stackFrame);
});

test("an onClose callback that never ends is given up at a deadline", async () => {
  const stuck = new Project(
    plainApp({ Home: "1" }, "open() { this.onClose(() => new Promise(() => {})); }"),
  );
  stuck.replace("app.js", "init() {", "init() { this.configure({ limits: { shutdownMs: 1 } });");
  await stuck.succeed("build");
  const { code, stdout } = await (await stuck.serve("start")).stop();
  expect([code, logOf(stdout).at(-1).err.message]).toEqual([
    1,
    "The app was not closed after 3001 ms.",
  ]);
});
