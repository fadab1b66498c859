import type { Rule } from "./Rule";
import { startProblems } from "./common/startProblems";

/** A redirect, a condition, a route or the default names an unknown command. */
export const unknownCommand: Rule = {
  code: "unknown-command",
  severity: "error",
  check: (app) => startProblems((code) => code === "QF_UNKNOWN_COMMAND", app),
};
