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
      "A sqlite: DSN needs Node 22.16 or later, or the package better-sqlite3, which did not load. " +
        'Run "npm install better-sqlite3@12 --ignore-scripts=false", and if it was there already ' +
        '"npm rebuild better-sqlite3 --ignore-scripts=false". With pnpm, run "pnpm approve-builds". ' +
        `The reason: ${messageOf(cause).split("\n")[0]}`,
      { cause },
    );
  }
}

function loadBetterSqlite(): OpenSqlite {
  const Database = require("better-sqlite3") as typeof BetterSqlite;
  // The compiled part is only looked for when the first database opens.
  new Database(":memory:").close();
  return (file, options) => new Database(file, options).defaultSafeIntegers() as SqliteHandle;
}
