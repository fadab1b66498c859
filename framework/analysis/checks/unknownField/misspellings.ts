import { findMisspelling, suggest } from "../../../errors";
import { effectsOf } from "../../domain/effects";
import { anyKey, schemaOf } from "../../libraries/Schema";
import { ts } from "../../program/compiler";
import type { AppSummary } from "../../summaries/AppSummary";
import type { CommandSummary } from "../../summaries/commands/CommandSummary";
import { unchecked, type Problem } from "../Rule";

/**
 * `addError`, an initial value, `form.value()` or a sibling misspells a field. Only a near miss counts, because a
 * command and its view may agree on names that the schema lacks.
 */
export function* misspeltNames({ pages, program }: AppSummary): Iterable<Problem> {
  // A partial serves many forms, and a name is right if it is for any of them.
  const verdicts = new Map<ts.Node, Map<string, Problem | undefined>>();
  for (const { command, events, links } of pages) {
    const schemas =
      command?.inputs.schemas.flatMap(({ schema }) => schemaOf(schema, program) ?? []) ?? [];
    if (!command || schemas.length === 0) continue;
    const asked = [...events.values()].flat().filter((event) => event.kind === "formField");
    const blamed = effectsOf("fieldError", command.effects).flatMap(({ node, name }) =>
      name === undefined ? [] : { node, name },
    );
    const agreed = asked.filter(({ name }) => blamed.some((one) => one.name === name));
    // A field that is misspelt too is reported as that.
    const excused = [...agreed, ...links.flatMap(({ form }) => form?.fields ?? [])].map(
      ({ name }) => name,
    );

    for (const { node, name } of [...asked, ...blamed, ...initialKeysOf(command)]) {
      const byName = verdicts.get(node) ?? new Map<string, Problem | undefined>();
      verdicts.set(node, byName);
      const lacks = schemas.map((schema) => schema.lacks(name));
      if (lacks.includes(undefined) || excused.includes(name)) byName.set(name, undefined);
      if (byName.has(name)) continue;
      const misspelling = findMisspelling(
        lacks[0]!.key,
        lacks.flatMap((one) => one!.known),
      );
      const message = `The form that ${command.name} reads has no field "${name}".${suggest(misspelling)}`;
      if (misspelling) byName.set(name, { at: node, message, misspelling, isHarmless: true });
    }
  }
  for (const byName of verdicts.values()) {
    for (const problem of byName.values()) if (problem) yield problem;
  }
}

/** The keys that a command writes out in its form's initial values. A row that it passes may have any. */
function initialKeysOf({ effects }: CommandSummary): { node: ts.Node; name: string }[] {
  return effectsOf("schema", effects)
    .flatMap(({ initial }) =>
      initial?.node && ts.isObjectLiteralExpression(initial.node) ? initial.node.properties : [],
    )
    .flatMap(({ name }) => (name && ts.isIdentifier(name) ? { node: name, name: name.text } : []));
}

/** A field's `form` attribute names no form of its page. Unless it is a near miss, a script may add one. */
export function* misspeltFormIds({ pages }: AppSummary): Iterable<Problem> {
  for (const { strayFields, links, role } of pages) {
    const ids = links.flatMap(({ form }) => form?.id || []);
    for (const { site, formId } of role === "alone" ? [] : strayFields) {
      if (ids.includes(formId)) continue;
      const misspelling = formId.includes(anyKey) ? undefined : findMisspelling(formId, ids);
      const fault = `This page has no form with the id "${formId}"`;
      yield misspelling
        ? {
            at: site,
            message: `${fault}, so the field is never sent.${suggest(misspelling)}`,
            misspelling,
            isHarmless: true,
          }
        : unchecked(site, `${fault}, so the field is unchecked.`);
    }
  }
}
