import type { StandardSchemaV1 } from "@standard-schema/spec";
import { QframeError } from "../errors";
import { CMD_ERROR, CMD_UNPROCESSED } from "../rules/Status";
import type { RequestState } from "./RequestState";
import { Ending } from "./Trail";

/** A form that was submitted and is valid. */
export interface ValidForm<T> {
  /** The schema's output. */
  readonly data: T;
  /** Shows a fault that was found after validation. `""` names the whole form. */
  readonly addError: (field: string, text: string) => void;
}

/** Reads the primary command's form, and ends that command unless the form is valid. */
export async function requireForm(
  { trail, forms }: RequestState,
  schema: StandardSchemaV1,
  initial: object | null | undefined,
): Promise<ValidForm<unknown>> {
  // In a guard, the ending would show the form's page without asking the guards that follow.
  if (!trail.inPrimaryBody) {
    const message =
      "requireForm() belongs in the doExecute of the command that the request asked for. " +
      "Read the form there, and save its data for other code.";
    throw new QframeError("QF_LIFECYCLE", message);
  }
  const form = await forms.readForm(schema, initial, true);
  if (form.valid) return { data: form.data, addError: (field, text) => form.addError(field, text) };
  trail.endForForm(form.submitted ? CMD_ERROR : CMD_UNPROCESSED);
  throw new Ending("requireForm() has ended the command.");
}
