import { findMisspelling, suggest } from "../../errors";
import { effectsOf } from "../domain/effects";
import { libraryNameOf } from "../domain/Identity";
import type { Value } from "../domain/model";
import { classNameOf } from "../domain/values";
import { unchecked, type Rule } from "./Rule";

/** Code asks for a service that nobody adds. */
export const missingService: Rule = {
  code: "missing-service",
  severity: "error",
  *check({ commands, setup }) {
    const added = new Map(
      setup.services.flatMap(({ type }) => [identify(type)].filter((one) => one !== undefined)),
    );
    const computed = setup.services.filter(({ type }) => !identify(type));
    for (const { effects } of commands.values()) {
      for (const { node, type } of effectsOf("service", effects)) {
        const [key, name] = identify(type) ?? [];
        if (added.has(key)) continue;
        if (name === undefined) {
          yield unchecked(node, "This service is computed, so whether it is added is unchecked.");
        } else if (computed.length > 0) {
          const message =
            "Which services this adds could not be worked out, so their uses are unchecked.";
          for (const call of computed) yield unchecked(call.node, message);
        } else {
          const misspelling = findMisspelling(
            name,
            [...added.values()].filter((one) => one !== name),
          );
          const fix = suggest(misspelling) || ` Call this.addService(${name}, …) in open().`;
          yield { at: node, message: `Nobody adds the service ${name}.${fix}`, misspelling };
        }
      }
    }
  },
};

/** A class of the app's is known by its declaration, and one from a package by its name. */
function identify(type: Value | undefined): [key: unknown, name: string] | undefined {
  if (type?.content.kind === "class") return [type.content.node, classNameOf(type) ?? "class"];
  const name = type && libraryNameOf(type.content.id);
  return name === undefined ? undefined : [name, name];
}
