import { join } from "node:path";
import { openDatabase, sql } from "qframe/database";
import { gate } from "../database/gate";
import { checkout } from "../package/packed";
import { describeEachEngine } from "../support/mariadb";
import { plainApp, Project, stackFrame, usePackage } from "./project";

usePackage();

const open = `async open() {
  const { openDatabase, sql } = require("qframe/database");
  const running = (text) => async (db) => {
    for (const statement of text.split(";")) await sql.raw(statement).execute(db);
  };
  this.onClose(() => console.log("closed"));
  const migrations = {
    "001_table": { up: running("create table t (v integer)") },
    "002_rows": { up: running(process.env.UP ?? "insert into t values (5)"), down: running("delete from t") },
  };
  const db = await openDatabase(process.env.DATABASE_URL, { migrations });
  this.onClose(() => db.destroy());
  console.log("opened");
}`;

/** A compiled SQLite comes from the checkout. */
const on = (dsn) => ({ DATABASE_URL: dsn, NODE_PATH: join(checkout, "node_modules") });

/** A busy disk can make any statement of a migration slow, which is logged. */
function withoutSlowQueries({ code, stdout, stderr }) {
  const without = (text) => text.replace(/^.*A query was slow.*\n/gm, "");
  return { code, stdout: without(stdout), stderr: without(stderr) };
}

let project: Project;
beforeAll(async () => {
  project = new Project(plainApp({ Home: "1" }, open));
  await project.succeed("build");
});

describeEachEngine("qframe migrate", (engine) => {
  let dsn;
  beforeEach(async () => void (dsn = await engine.createDatabase()));
  const migrate = (args = [], env = {}) =>
    project.launch(["migrate", ...args], { ...on(dsn), ...env }).ended.then(withoutSlowQueries);

  async function values() {
    const db = await openDatabase(dsn);
    return (await sql`select v from t`.execute(db).finally(() => db.destroy())).rows;
  }

  test("lists, runs and undoes migrations, and goes no further in open()", async () => {
    expect((await migrate(["--status"])).stdout).toMatch(/^due +001_table\ndue +002_rows\n$/);
    expect(await migrate()).toEqual({
      code: 0,
      stdout: "Ran 001_table\nRan 002_rows\n",
      stderr: "closed\n",
    });
    expect(await values()).toEqual([{ v: 5 }]);
    expect((await migrate(["--down"])).stdout).toContain("Undid 002_rows");
    expect(await values()).toEqual([]);
    expect((await migrate(["--status"])).stdout).toMatch(
      /^ran +001_table +\d{4}-.*\ndue +002_rows\n$/,
    );
    const { code, stderr } = await migrate(["--down"]);
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining('"001_table" cannot be undone: it has no down()'),
    ]);
    expect(stderr).not.toMatch(stackFrame);
  });

  test("is waited for by a start, which says so and ends at a signal", async () => {
    const [begun, done] = [gate(), gate()];
    const other = openDatabase(dsn, {
      migrations: { a: { up: () => (begun.resolve(), done.promise) } },
    });
    await begun.promise;
    const server = project.launch(["start", "--port", "0"], on(dsn));
    await server.prints(/Waiting for another process/);
    const { stdout, stderr } = await server.stop();
    expect(stdout + stderr).toContain("SIGTERM ended the wait");
    done.resolve();
    await (await other).destroy();
  });

  if (engine.name === "mysql") {
    test("runs again what was partly committed", async () => {
      const failed = await migrate([], {
        UP: "insert into t values (1); create table u (n integer); nonsense",
      });
      expect([failed.code, failed.stderr]).toEqual([
        1,
        expect.stringContaining("insert into t values (1)"),
      ]);
      expect((await migrate(["--status"])).stdout).toMatch(/^unfinished +002_rows$/m);
      expect((await migrate()).stdout).toBe("Ran 002_rows\n");
      expect(await values()).toEqual([{ v: 1 }, { v: 5 }]);
      expect((await migrate()).stdout).toBe("No migration is due.\n");
    });
  }
});

test("on a server that has only the build, it runs that", async () => {
  const deployed = new Project(plainApp({ Home: "1" }, open));
  await deployed.succeed("build");
  deployed.remove("app.js");
  const { stdout } = withoutSlowQueries(
    await deployed.launch(["migrate"], on("sqlite:app.db")).ended,
  );
  expect([stdout, deployed.has("app.db")]).toEqual(["Ran 001_table\nRan 002_rows\n", true]);
});

test("an app without migrations is told so, and so is one who asks for two things", async () => {
  const { code, stderr } = await new Project(plainApp({ Home: "1" })).run("migrate");
  expect([code, stderr]).toEqual([1, expect.stringContaining("calls no openDatabase")]);
  expect((await project.run("migrate", "--status", "--down")).code).toBe(2);
});
