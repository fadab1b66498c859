import { isReservedName } from "../../request/RequestHelper";
import type { Remark } from "../Finding";
import type { Model } from "../Model";

/** `?cmd=` reaches an abstract class, or a command saves a name that views have already. */
export function* checkCommands({ commands, seen, siteOf }: Model): Iterable<Remark> {
  for (const { name, site, abstract, internal } of commands.values()) {
    if (!abstract || internal) continue;
    const message = `${name} is abstract, but ?cmd=${name} runs it. Add "static override internal = true", or move it out of the package.`;
    yield { site, code: "abstract-command", message };
  }
  for (const [node, name] of seen.savedNames) {
    if (!isReservedName(name)) continue;
    const fix = name === "message" ? "Use setMessage()." : "Choose another name.";
    yield {
      site: siteOf(node),
      code: "reserved-name",
      message: `Views have "${name}" already. ${fix}`,
    };
  }
}
