import type { Remark } from "../Finding";
import type { Model } from "../Model";

/** `?cmd=` reaches an abstract class. */
export function* checkCommands({ commands }: Model): Iterable<Remark> {
  for (const { name, site, abstract, internal } of commands.values()) {
    if (!abstract || internal) continue;
    const message = `${name} is abstract, but ?cmd=${name} runs it. Add "static override internal = true", or move it out of the package.`;
    yield { site, code: "abstract-command", message };
  }
}
