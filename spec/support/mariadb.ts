import { execFile, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { createConnection } from "mysql2/promise";
import { describeWith, findProgram, freePort, waitFor } from "./programs";

/** The path of MySQL's own `mysqld`, to run the suites on that and not on MariaDB. */
const mysqld = process.env.QFRAME_TEST_MYSQLD;

/** A private server in a temporary folder, on a free loopback port. Its default is latin1. */
export class MariaDb {
  port = 0;
  private folder = "";
  private process?: ChildProcess;
  private databases = 0;

  /** `flags` go to the server, such as `--wait-timeout=1`. */
  constructor(private readonly flags: string[] = []) {}

  /** Starts the server. After `stop` or `kill` it has the same port and data as before. */
  async start() {
    if (this.process) return;
    if (!this.folder) await this.install();
    const log = join(this.folder, "server.log");
    const server = spawn(
      mysqld ?? findProgram("mariadbd")!,
      [
        ...this.commonFlags(),
        `--port=${this.port}`,
        "--bind-address=127.0.0.1",
        `--socket=${this.socket}`,
        `--pid-file=${join(this.folder, "pid")}`,
        `--log-error=${log}`,
        "--character-set-server=latin1",
        ...(mysqld ? ["--mysqlx=off", "--skip-log-bin", "--secure-file-priv="] : []),
        ...this.flags,
      ],
      { stdio: "ignore" },
    );
    this.process = server;
    server.once("exit", () => (this.process = undefined));
    await waitFor("the database server", () => !this.process || this.admin("select 1"));
    if (!this.process) throw new Error(`The server did not start:\n${readFileSync(log, "utf8")}`);
  }

  /** Shuts down in good order. */
  stop() {
    return this.end("SIGTERM");
  }

  /** `kill -9`. */
  kill() {
    return this.end("SIGKILL");
  }

  /** The server stops answering, and keeps its connections. */
  freeze() {
    this.process?.kill("SIGSTOP");
  }

  thaw() {
    this.process?.kill("SIGCONT");
  }

  async restart() {
    await this.stop();
    await this.start();
  }

  /** Ends the server and deletes its data. */
  async remove() {
    await this.kill();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }

  get socket() {
    return join(this.folder, "socket");
  }

  /** Runs statements as the server's root, and gives their rows. */
  async admin(statements: string, values: string[] = []) {
    const connection = await createConnection({
      socketPath: this.socket,
      user: "root",
      multipleStatements: true,
    });
    try {
      return (await connection.query(statements, values))[0] as Record<string, unknown>[];
    } finally {
      connection.destroy();
    }
  }

  /** The DSN of a new, empty database, for an account with every right on it and no other. */
  async createDatabase() {
    const name = `db${++this.databases}`;
    await this.admin(`create database ${name}`);
    return this.createAccount(name, `${name}_owner`, "s3cret-pw", `all on ${name}.*`);
  }

  /** The DSN of a new account. `grant` is such as `select on db1.tasks`. */
  async createAccount(database: string, user: string, password: string, grant: string) {
    await this.admin(`create user ?@'127.0.0.1' identified by ?; grant ${grant} to ?@'127.0.0.1'`, [
      user,
      password,
      user,
    ]);
    return `mysql://${user}:${encodeURIComponent(password)}@127.0.0.1:${this.port}/${database}`;
  }

  private async install() {
    this.folder = mkdtempSync(join(tmpdir(), "qframe-db-"));
    this.port = await freePort();
    mkdirSync(join(this.folder, "tmp"));
    const run = promisify(execFile);
    if (mysqld) await run(mysqld, [...this.commonFlags(), "--initialize-insecure"]);
    else {
      await run(findProgram("mariadb-install-db")!, [
        ...this.commonFlags(),
        "--auth-root-authentication-method=normal",
        "--skip-test-db",
      ]);
    }
  }

  private commonFlags() {
    return [
      "--no-defaults",
      `--datadir=${join(this.folder, "data")}`,
      // A server that starts deletes the temporary tables it finds, another server's too.
      `--tmpdir=${join(this.folder, "tmp")}`,
      `--user=${userInfo().username}`,
      "--skip-name-resolve",
      "--innodb-buffer-pool-size=32M",
      ...(mysqld
        ? [`--basedir=${dirname(dirname(realpathSync(mysqld)))}`, "--performance-schema=off"]
        : ["--innodb-log-file-size=8M"]),
    ];
  }

  private async end(signal: NodeJS.Signals) {
    if (!this.process) return;
    const exited = once(this.process, "exit");
    this.process.kill(signal);
    await exited;
  }
}

/** A suite with a server of its own, which runs from before its first test to after its last. */
export function describeWithMariaDb(
  title: string,
  suite: (server: MariaDb) => void,
  flags: string[] = [],
) {
  const describeIt = mysqld ? describe : describeWith(["mariadbd"], "mariadb-server");
  describeIt(`${title} on ${mysqld ? "MySQL" : "MariaDB"}`, () => {
    const server = new MariaDb(flags);
    beforeAll(() => server.start());
    suite(server);
    // Declared last, so that the suite's own `afterAll` still finds the server.
    afterAll(() => server.remove());
  });
}

export interface Engine {
  name: "sqlite" | "mysql";
  /** The DSN of a new, empty database. */
  createDatabase(): Promise<string>;
  /** Absent on SQLite. */
  server?: MariaDb;
}

/** A suite on SQLite files in a temporary folder. */
export function describeWithSqlite(title: string, suite: (engine: Engine) => void) {
  describe(`${title} on SQLite`, () => {
    let folder: string;
    let databases = 0;
    beforeAll(() => void (folder = mkdtempSync(join(tmpdir(), "qframe-db-"))));
    suite({
      name: "sqlite",
      createDatabase: async () => `sqlite:${join(folder, `${++databases}.db`)}`,
    });
    afterAll(() => rmSync(folder, { recursive: true, force: true }));
  });
}

/** Runs a suite on SQLite, then on MariaDB. */
export function describeEachEngine(
  title: string,
  suite: (engine: Engine) => void,
  flags: string[] = [],
) {
  describeWithSqlite(title, suite);
  describeWithMariaDb(
    title,
    (server) => suite({ name: "mysql", server, createDatabase: () => server.createDatabase() }),
    flags,
  );
}
