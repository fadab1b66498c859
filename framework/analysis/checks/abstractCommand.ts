import type { Rule } from "./Rule";

/** `?cmd=` can run an abstract class. */
export const abstractCommand: Rule = {
  code: "abstract-command",
  severity: "error",
  *check({ commands }) {
    for (const { name, site, isAbstract, isInternal } of commands.values()) {
      if (!isAbstract || isInternal) continue;
      const message = `${name} is abstract, but ?cmd=${name} runs it. Add "static override internal = true", or move it out of the package.`;
      yield { at: site, message };
    }
  },
};
