import { didYouMean } from "../../errors";
import { isReservedName } from "../../request/RequestHelper";
import type { Remark } from "../Finding";
import type { Model } from "../Model";

/** A command saves a name that views have already, or asks for one that nothing saves. */
export function* checkSavedNames({ commands, seen, siteOf }: Model): Iterable<Remark> {
  for (const [name, nodes] of seen.saved) {
    const fix = name === "message" ? "Use setMessage()." : "Choose another name.";
    const message = `Views have "${name}" already. ${fix}`;
    for (const node of isReservedName(name) ? nodes : []) {
      yield { site: siteOf(node), code: "reserved-name", message };
    }
  }

  const unread = [...commands.values()].some((one) => !one.abstract && one.outcomes.length === 0);
  for (const { name, node, doubt } of seen.unsaved) {
    if (seen.saved.has(name)) continue;
    const site = siteOf(node);
    const fix =
      name === "message"
        ? " Use getMessage()."
        : didYouMean(name, seen.saved.keys()) ||
          " Save it first, or read a parameter with getParam().";
    yield doubt || unread
      ? {
          site,
          code: "unchecked",
          message: `Whether "${name}" is ever saved could not be worked out.`,
        }
      : {
          site,
          code: "never-saved",
          message: `Nothing saves "${name}", so this is undefined.${fix}`,
        };
  }
}
