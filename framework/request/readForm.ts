import type { StandardSchemaV1 } from "@standard-schema/spec";
import { isSafe } from "../http/messages";
import { unsupportedBody } from "../http/readBody";
import { Fields } from "./Fields";
import { FormState } from "./Form";
import { ParamTree } from "./ParamTree";
import type { RequestState } from "./RequestState";
import { checkSchema, validateForm } from "./validateForm";

/** Views get the form with the highest rank, and among equals the last. */
const ranks = { primaryForm: 2, primaryQuery: 1, other: 0 };

export function readForm(
  state: RequestState,
  schema: StandardSchemaV1,
  initial: object | null | undefined,
): Promise<FormState> {
  checkSchema(schema);
  const { inPrimary } = state.trail;
  const rank = inPrimary ? ranks.primaryForm : ranks.other;
  if (!inPrimary || isSafe(state.http.method)) {
    return Promise.resolve(offer(state, new FormState(false, Fields.of(initial)), rank));
  }

  const { body, bodyFields } = state.parameters;
  if (body.type === "other") throw unsupportedBody();
  const form = offer(state, new FormState(true, bodyFields), rank);
  return body.type === "json"
    ? validateForm(form, schema, ParamTree.ofJson(body.value), true, state)
    : validateForm(form, schema, ParamTree.ofFields(body.fields), false, state);
}

export async function readQuery(state: RequestState, schema: StandardSchemaV1): Promise<FormState> {
  checkSchema(schema);
  const { query } = state.parameters;
  const rank = state.trail.inPrimary ? ranks.primaryQuery : ranks.other;
  const form = offer(state, new FormState(true, query), rank);
  await validateForm(form, schema, ParamTree.ofFields(query.all), false, state);
  if (!form.valid) state.queryWasInvalid = true;
  return form;
}

function offer(state: RequestState, form: FormState, rank: number): FormState {
  if (rank >= state.formRank) {
    state.form = form;
    state.formRank = rank;
  }
  return form;
}
