import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { FormState } from "../../framework/forms/Form";
import { startProbe, type Probe } from "../request/probe";

export let probe: Probe;
beforeAll(async () => void (probe = await startProbe()));

/** The form after a request with this body. Without a body it is a GET. */
export async function read(schema: StandardSchemaV1, sent: string | RequestInit, initial?: object) {
  const init = typeof sent === "string" ? { body: sent } : sent;
  const { value, status } = await probe((request) => request.readForm(schema, initial), "/", init);
  expect(status).toBe(200);
  return value as FormState;
}

/** The data, or the names of the fields that have errors. */
export async function outcome(
  schema: StandardSchemaV1,
  sent: string | RequestInit,
  initial?: object,
) {
  const form = await read(schema, sent, initial);
  return form.valid ? form.data : errorsAt(...Object.keys(form.errors));
}

export const errorsAt = (...names: string[]) => ({ errorsAt: names });
export const bad = errorsAt("a");
