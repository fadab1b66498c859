import type { Rule } from "./Rule";
import { reachedSinks } from "./common/untrusted";

/** A visitor's text is run: as a command line, as the name of a program, or as JavaScript. */
export const untrustedCommand: Rule = {
  code: "untrusted-command",
  severity: "warning",
  *check(app) {
    yield* reachedSinks(
      "shell",
      app,
      (name) =>
        `reaches the command of ${name}(), so a visitor can run any program. ` +
        "Use execFile() with a fixed program, a list of arguments and no shell.",
    );
    yield* reachedSinks(
      "code",
      app,
      (name) => `is run as code by ${name}(). Parse it instead, as JSON.parse() or Number() does.`,
    );
  },
};
