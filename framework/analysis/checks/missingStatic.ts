import type { Rule } from "./Rule";

/** `guards`, `methods` or `internal` lacks its `static`. The server then refuses to run the command. */
export const missingStatic: Rule = {
  code: "missing-static",
  severity: "error",
  *check({ commands }) {
    for (const { name, instanceRules } of commands.values()) {
      for (const { node, rule } of instanceRules) {
        yield {
          at: node,
          message: `"${rule}" in ${name} has no effect. Write "static ${rule}", or rename it.`,
        };
      }
    }
  },
};
