import type { Rule } from "./Rule";
import { reachedSinks } from "./common/untrusted";

/** A visitor's text names a file. */
export const untrustedPath: Rule = {
  code: "untrusted-path",
  severity: "warning",
  check: (app) =>
    reachedSinks(
      "path",
      app,
      (name) =>
        `becomes a path in ${name}(), so "../" leads to any file. ` +
        "Name the file yourself, or keep only path.basename() of it.",
    ),
};
