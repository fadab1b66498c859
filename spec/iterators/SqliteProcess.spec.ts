import childProcess, { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { DataIterators } from "qframe/iterators";
import { SqliteProcess } from "../../framework/iterators/SqliteProcess";

const root = join(__dirname, "../..");
const app = join(__dirname, "fixtures/app.cjs");
const fromSource = [
  "--require",
  require.resolve("tsx/cjs"),
  app,
  join(root, "framework/iterators"),
];
const node = (...args) => promisify(execFile)(process.execPath, args, { cwd: root });
const one = { query: "select 1 as n", template: "{BEGIN}$n{END}" };

let folder, dsn;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "qframe child "));
  dsn = `sqlite:${join(folder, "app.db")}`;
});
afterEach(() => {
  jest.restoreAllMocks();
  rmSync(folder, { recursive: true });
});

test("the child runs under tsx, and does not keep an idle app alive", async () => {
  expect(await node(...fromSource, dsn)).toMatchObject({ stdout: "42\n" });
});

test("the child runs from compiled JavaScript", async () => {
  const tsc = [require.resolve("typescript/bin/tsc"), "-p", "tsconfig.lib.json", "--noCheck"];
  await node(...tsc, "--outDir", join(folder, "lib"));
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  expect(await node(app, join(folder, "lib/iterators"), dsn)).toMatchObject({ stdout: "42\n" });
});

test("a runaway query does not outlive an app that is killed", async () => {
  const parent = spawn(process.execPath, [...fromSource, dsn, "run-away"]);
  await once(parent.stdout, "data");
  parent.kill("SIGKILL");
  // The child holds the same standard error, so this waits for its end too.
  expect(await once(parent, "close")).toEqual([null, "SIGKILL"]);
});

test("the child outlasts Ctrl-C, is replaced if it dies, and ends with close", async () => {
  const fork = jest.spyOn(childProcess, "fork");
  const iterators = await DataIterators.open(dsn, { timeoutMs: 60_000 });
  expect(fork).not.toHaveBeenCalled();
  await iterators.preview(one);
  const first = fork.mock.results[0].value;
  if (process.platform !== "win32") first.kill("SIGINT");
  expect(await iterators.preview(one)).toBe("1");
  expect(fork).toHaveBeenCalledTimes(1);

  const cut = iterators.preview({ ...one, query: "select 2 as n" });
  first.kill("SIGKILL");
  await expect(cut).rejects.toMatchObject({ code: "QF_DATABASE_OPEN" });
  expect(await iterators.preview(one)).toBe("1");
  await iterators.close();
  expect(fork.mock.results.map(({ value }) => value.signalCode)).toEqual(["SIGKILL", "SIGKILL"]);
});

test("the child itself refuses to write, whatever the check of the text lets by", async () => {
  await (await DataIterators.open(dsn)).close();
  const file = join(folder, "app.db");
  const before = readFileSync(file);
  const child = new SqliteProcess(file, { timeoutMs: 60_000, maxRows: 9 });
  for (const statement of [
    `vacuum into '${join(folder, "copy")}'`,
    "insert into iterators values ('a', 'b', 'c') returning name",
    "drop table iterators",
    "select 1; drop table iterators",
    `select load_extension('${join(folder, "copy")}')`,
  ]) {
    await expect(child.read(statement, "run")).rejects.toMatchObject({ code: "QF_ITERATOR_QUERY" });
  }
  await child.kill();
  expect(readdirSync(folder)).not.toContain("copy");
  expect(readFileSync(file)).toEqual(before);
});
