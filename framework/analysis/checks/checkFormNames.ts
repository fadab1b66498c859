import type { ts } from "ts-morph";
import { didYouMean } from "../../errors";
import { Schema } from "../commands/Schema";
import type { Remark } from "../Finding";
import type { Model } from "../Model";

/**
 * `addError`, `form.value()` or a sibling misspells a field. Only a near miss counts, because a
 * command and its view may agree on names that the schema lacks.
 */
export function* checkFormNames({ pages, sources, siteOf }: Model): Iterable<Remark> {
  const suspects = new Map<ts.Node, Map<string, string | undefined>>();
  for (const { command, formNames, links } of pages) {
    const schemas =
      command?.inputs.schemas.flatMap(({ schema }) => Schema.of(schema, sources) ?? []) ?? [];
    // A field that is misspelt too is reported as that.
    const fields = links.flatMap(({ form }) => form?.fields.map(({ name }) => name) ?? []);
    const blamed = [...(command?.inputs.blamed ?? [])];
    const asked = [...formNames.values()].flat();
    const agreed = asked.filter((name) => blamed.some(([, names]) => names.has(name)));
    const excused = [...fields, ...agreed];
    for (const [node, names] of schemas.length > 0 ? [...formNames, ...blamed] : []) {
      const verdicts = suspects.get(node) ?? new Map<string, string | undefined>();
      suspects.set(node, verdicts);
      for (const name of names) {
        const lacks = schemas.map((schema) => schema.lacks(name));
        if (lacks.includes(undefined) || excused.includes(name)) verdicts.set(name, undefined);
        const near = didYouMean(
          lacks[0]?.part ?? name,
          lacks.flatMap((one) => one?.known ?? []),
        );
        if (near && !verdicts.has(name))
          verdicts.set(name, `The form that ${command!.name} reads has no field "${name}".${near}`);
      }
    }
  }
  for (const [node, verdicts] of suspects) {
    for (const message of verdicts.values()) {
      if (message) yield { site: siteOf(node), code: "unknown-field", message };
    }
  }
}
