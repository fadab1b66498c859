import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import mysql from "mysql2/promise";
import work from "../servers/work.cjs";
import { freePort } from "./Server.mjs";

/** A private MariaDB on the second core, with a dozen tasks. */
export async function startDatabase() {
  const folder = mkdtempSync(join(tmpdir(), "qframe-bench-"));
  const port = await freePort();
  const socketPath = join(folder, "socket");
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  const flags = [
    "--no-defaults",
    `--datadir=${join(folder, "data")}`,
    `--user=${userInfo().username}`,
  ];
  execFileSync("mariadb-install-db", [...flags, "--auth-root-authentication-method=normal"], {
    env,
  });
  const address = [`--port=${port}`, "--bind-address=127.0.0.1", `--socket=${socketPath}`];
  const server = spawn("taskset", ["-c", "1", "mariadbd", ...flags, ...address], {
    env,
    stdio: "ignore",
  });
  const stop = async () => {
    if (server.kill("SIGKILL")) await once(server, "exit");
    rmSync(folder, { recursive: true, force: true });
  };

  try {
    const admin = await connect({ socketPath, user: "root", multipleStatements: true });
    await admin.query(
      `create database bench character set utf8mb4; use bench;
       create user bench@'127.0.0.1' identified by 'bench'; grant select on bench.* to bench@'127.0.0.1';
       create table tasks (id int primary key, person varchar(255), summary varchar(255), description text);
       insert into tasks values ?`,
      [work.makeTasks(12).map(Object.values)],
    );
    const [[{ version }]] = await admin.query("select version() as version");
    await admin.end();
    return { url: `mysql://bench:bench@127.0.0.1:${port}/bench`, version, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function connect(options, tries = 200) {
  try {
    return await mysql.createConnection(options);
  } catch (error) {
    if (tries === 0) throw error;
    await sleep(100);
    return connect(options, tries - 1);
  }
}
