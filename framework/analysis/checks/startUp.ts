import type { ErrorCode } from "../../errors";
import type { Rule } from "./Rule";
import { startProblems } from "./common/startProblems";

const withOwnRule: readonly ErrorCode[] = [
  "QF_MISSING_VIEW",
  "QF_UNKNOWN_COMMAND",
  "QF_VIEW_SYNTAX",
];

/** Anything else that would stop the start. */
export const startUp: Rule = {
  code: "start-up",
  severity: "error",
  check: (app) => startProblems((code) => !withOwnRule.includes(code), app),
};
