import { findMisspelling, suggest, type Misspelling } from "../../errors";
import { shapeText } from "../../rules/shapeText";
import type { Schema } from "../libraries/Schema";
import { deliveriesOf, schemasOf } from "../summaries/deliveries";
import { hole } from "../summaries/links/samples";
import type { Rule } from "./Rule";
import { arrivalsOf, isNeverServed } from "./common/links";
import { listOf } from "./common/wording";

/** A page offers a value, in an option, a box or a link, that its field's list of values lacks. */
export const fieldValue: Rule = {
  code: "field-value",
  severity: "error",
  *check(app) {
    for (const { command, fields, schemas = [], isShared, page, link } of deliveriesOf(app)) {
      for (const { name, choices } of isShared ? [] : fields) {
        for (const { site, value } of choices) {
          const refusal = refusalOf(name, value, schemas, command.name);
          if (!refusal) continue;
          // An option such as "Choose one" is meant to be refused, and a query's page still shows.
          const fails =
            refusal.misspelling && link.method !== "GET" && !schemas[0]!.fallsBack(name);
          yield {
            at: site,
            ...refusal,
            isHarmless: !fails || isNeverServed(page, app),
          };
        }
      }
    }
    for (const { command, query, site } of arrivalsOf(app)) {
      for (const [name, value] of query) {
        const refusal = refusalOf(
          name,
          value,
          schemasOf(command, "query", app) ?? [],
          command.name,
        );
        if (refusal) yield { at: site, ...refusal, isHarmless: true };
      }
    }
  },
};

function refusalOf(
  name: string,
  text: string,
  schemas: readonly Schema[],
  command: string,
): { message: string; misspelling: Misspelling | undefined } | undefined {
  if (text.trim() === "" || text.includes(hole)) return undefined;
  const readers = schemas.filter((schema) => schema.has(name));
  const each = readers.map((schema) =>
    schema.isPreprocessed(name) ? undefined : schema.choices(name),
  );
  if (each.length === 0 || each.includes(undefined)) return undefined;
  const constants = each.flat();
  const takes = (kind: string): boolean => constants.some((one) => typeof one === kind);
  const shaped = shapeText(text, {
    text: false,
    number: takes("number"),
    boolean: takes("boolean"),
    constants,
  });
  if (constants.includes(shaped) || typeof shaped === "boolean") return undefined;
  const misspelling = takes("string") ? findMisspelling(text, constants.map(String)) : undefined;
  const listed = listOf(
    constants.map((one) => JSON.stringify(one)),
    "or",
    6,
  );
  const message = `In the schema that ${command} reads, "${name}" cannot be "${text}".${suggest(misspelling) || ` It takes ${listed}.`}`;
  return { message, misspelling };
}
