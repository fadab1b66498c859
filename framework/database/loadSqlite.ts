import type BetterSqlite from "better-sqlite3";
import { messageOf, QframeError } from "../errors";

/** The better-sqlite3 package. It is optional, and may be there without its compiled part. */
export function loadSqlite(): typeof BetterSqlite {
  try {
    const Database = require("better-sqlite3") as typeof BetterSqlite;
    // The compiled part is only looked for when the first database opens.
    new Database(":memory:").close();
    return Database;
  } catch (cause) {
    throw new QframeError(
      "QF_DRIVER_MISSING",
      `A sqlite: DSN needs the package better-sqlite3, which did not load. Run "npm install ` +
        `better-sqlite3@12", or "npm rebuild better-sqlite3" after a change of Node's version. ` +
        `The reason: ${messageOf(cause).split("\n")[0]}`,
      { cause },
    );
  }
}
