import { suggest } from "../../errors";
import { fieldKeys } from "../../rules/fieldKeys";
import { anyKey } from "../libraries/Schema";
import type { AppSummary } from "../summaries/AppSummary";
import { deliveriesOf, type Delivery } from "../summaries/deliveries";
import { unchecked, type Problem, type Rule } from "./Rule";
import { mayHaveInSchema, unreadFields, unsentFields } from "./common/fields";
import { isNeverServed } from "./common/links";
import { misspeltFormIds, misspeltNames } from "./unknownField/misspellings";

/** Nothing reads a form's field. That is an error only where the form cannot be valid because of it. */
export const unknownField: Rule = {
  code: "unknown-field",
  severity: "error",
  *check(app) {
    for (const delivery of deliveriesOf(app)) yield* checkDelivery(delivery, app);
    yield* misspeltNames(app);
    yield* misspeltFormIds(app);
  },
};

function* checkDelivery(delivery: Delivery, app: AppSummary): Iterable<Problem> {
  const { command, schemas, form, fields, link, page, isShared } = delivery;
  if (!schemas) {
    const message = `The fields of ${command.name}'s schema could not be worked out, so this form's are unchecked.`;
    return yield unchecked(form.site, message);
  }
  for (const { name, site } of isShared ? [] : fields) {
    if (fieldKeys(name)[0]!.includes(anyKey))
      yield unchecked(site, "This field's name is computed, so it is unchecked.");
  }

  for (const { field, misspelling, meant } of unreadFields(delivery, app)) {
    const hint = suggest(misspelling);
    const { name, site, isDisabled, isCustom } = field;
    // A disabled field shows a value, and sends none.
    if (isDisabled && !hint) continue;
    const mayBeRead =
      command.inputs.open || isCustom || schemas.some((one) => one.lacks(name)?.open);
    if (hint || (schemas.length > 0 && !mayBeRead)) {
      const fault =
        schemas.length > 0
          ? `is not in the schema that ${command.name} reads`
          : `is never read by ${command.name}`;
      const leavesOneUnsent = unsentFields(delivery).some((one) => fieldKeys(one).includes(meant!));
      const isRefused =
        !isDisabled && schemas.length > 0 && schemas.every(({ isStrict }) => isStrict);
      const isHarmless = !(leavesOneUnsent || isRefused) || isNeverServed(page, app);
      yield {
        at: site,
        message: `The field "${name}" ${fault}.${hint || " Add it there, or remove the field."}`,
        misspelling,
        isHarmless,
      };
    } else if (link.method !== "GET" || !mayHaveInSchema(command, name, app)) {
      yield unchecked(
        site,
        `${command.name} has no schema with "${name}", so this field is unchecked.`,
      );
    }
  }
}
