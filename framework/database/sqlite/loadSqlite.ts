import type BetterSqlite from "better-sqlite3";
import { messageOf, QframeError } from "../../errors";
import { loadNodeSqlite } from "./loadNodeSqlite";
import type { OpenSqlite, SqliteHandle } from "./SqliteHandle";

let open: OpenSqlite | undefined;

/** better-sqlite3, or else Node's own SQLite. The package is optional, and may not have been built. */
export function loadSqlite(): OpenSqlite {
  try {
    return (open ??= loadBetterSqlite());
  } catch (cause) {
    open = loadNodeSqlite();
    if (open) return open;
    throw new QframeError(
      "QF_DRIVER_MISSING",
      "A sqlite: DSN needs Node 22.16 or later, or the package better-sqlite3, which did not load.\n" +
        "With npm:  npm install better-sqlite3@12 && npm rebuild better-sqlite3 --ignore-scripts=false\n" +
        "With pnpm: pnpm add better-sqlite3@12 --allow-build=better-sqlite3\n" +
        `The reason: ${messageOf(cause).split("\n")[0]}`,
      { cause },
    );
  }
}

function loadBetterSqlite(): OpenSqlite {
  const { version } = require("better-sqlite3/package.json") as { version: string };
  // A lock file from a newer Node brings that version along, and here it would crash the process.
  if (parseInt(version) >= 13 && parseInt(process.versions.node) < 22) {
    throw new Error(`better-sqlite3 ${version} needs Node 22.`);
  }
  const Database = require("better-sqlite3") as typeof BetterSqlite;
  // The compiled part is only looked for when the first database opens.
  new Database(":memory:").close();
  return (file, options) => new Database(file, options).defaultSafeIntegers() as SqliteHandle;
}
