import type { StandardSchemaV1 } from "@standard-schema/spec";
import { Fields } from "../forms/Fields";
import { FormState } from "../forms/Form";
import { ParamTree } from "../forms/ParamTree";
import { checkSchema, validateForm } from "../forms/validateForm";
import { isSafe, type HttpRequest } from "../http/messages";
import { unsupportedBody } from "../http/readBody";
import type { Logger } from "../log/Logger";
import type { Parameters } from "./Parameters";

/** The part of a request that its forms are read from. */
interface FormSource {
  readonly http: HttpRequest;
  readonly parameters: Parameters;
  readonly log: Logger;
}

/** Views get the form with the highest rank, and among equals the last. */
const ranks = { primaryForm: 2, primaryQuery: 1, other: 0 };

/** Reads the forms and queries of one request, and knows which of them its views get. */
export class RequestForms {
  readonly #source: FormSource;
  #shown: FormState | undefined;
  #rank = ranks.other;
  #queryWasInvalid = false;

  constructor(source: FormSource) {
    this.#source = source;
  }

  /** What views see as `form`. */
  get shown(): FormState {
    return (this.#shown ??= new FormState());
  }

  get queryWasInvalid(): boolean {
    return this.#queryWasInvalid;
  }

  /** Only the primary command's form is ever submitted. */
  readForm(
    schema: StandardSchemaV1,
    initial: object | null | undefined,
    inPrimary: boolean,
  ): Promise<FormState> {
    checkSchema(schema);
    const source = this.#source;
    const rank = inPrimary ? ranks.primaryForm : ranks.other;
    if (!inPrimary || isSafe(source.http.method)) {
      return Promise.resolve(this.#offer(new FormState(false, Fields.of(initial)), rank));
    }

    const { body, bodyFields } = source.parameters;
    if (body.type === "other") throw unsupportedBody();
    const form = this.#offer(new FormState(true, bodyFields), rank);
    return body.type === "json"
      ? validateForm(form, schema, ParamTree.ofJson(body.value), true, source)
      : validateForm(form, schema, ParamTree.ofFields(body.fields), false, source);
  }

  async readQuery(schema: StandardSchemaV1, inPrimary: boolean): Promise<FormState> {
    checkSchema(schema);
    const { query } = this.#source.parameters;
    const rank = inPrimary ? ranks.primaryQuery : ranks.other;
    const form = this.#offer(new FormState(true, query), rank);
    await validateForm(form, schema, ParamTree.ofFields(query.all), false, this.#source);
    if (!form.valid) this.#queryWasInvalid = true;
    return form;
  }

  #offer(form: FormState, rank: number): FormState {
    if (rank >= this.#rank) [this.#shown, this.#rank] = [form, rank];
    return form;
  }
}
