import type { Rule } from "./Rule";
import { reachedSinks } from "./common/untrusted";

/** A visitor's text becomes a part of an SQL statement. */
export const untrustedSql: Rule = {
  code: "untrusted-sql",
  severity: "warning",
  check: (app) =>
    reachedSinks(
      "sql",
      app,
      (name) =>
        `becomes SQL in ${name}(), so a visitor can change the statement. ` +
        "Bind it as a value, as sql`… ${value}` does, or pick it from a fixed list.",
    ),
};
