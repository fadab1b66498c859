import type { StandardSchemaV1 } from "@standard-schema/spec";
import { QframeError } from "../errors";
import { respellInstant, showDate } from "../forms/dates";
import { Fields } from "../forms/Fields";
import { FormState } from "../forms/Form";
import { checkSchema, FormSchema } from "../forms/FormSchema";
import { ParamTree } from "../forms/ParamTree";
import { validateForm, type Context } from "../forms/validateForm";
import type { Shape } from "../forms/Shape";
import { isSafe, type HttpRequest } from "../http/messages";
import { emptyBody, unsupportedBody } from "../http/readBody";
import type { Logger } from "../log/Logger";
import { fieldKeys } from "../rules/fieldKeys";
import type { Parameters } from "./Parameters";

/** The setting `errorText`. zod's locales may give their text inside an object. */
export type ErrorText<Request> = (
  issue: StandardSchemaV1.Issue,
  request: Request,
) => string | { message: string } | null | undefined | void;

/** The part of a request that its forms are read from. */
interface FormSource {
  readonly http: HttpRequest;
  readonly parameters: Parameters;
  readonly log: Logger;
  readonly app: { readonly errorText: ErrorText<object> | undefined };
}

/** Views get the form with the highest rank, and among equals the last. */
const ranks = { primaryForm: 2, primaryQuery: 1, other: 0 };

/** Reads the forms and queries of one request, and knows which of them its views get. */
export class RequestForms {
  /** The `RequestHelper` that `errorText` is given. */
  helper!: object;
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
      const shown = Fields.of(initial, (date, name) => showDate(date, this.#shapeAt(schema, name)));
      return Promise.resolve(this.#offerToViews(new FormState(false, shown), rank));
    }

    const { body, bodyFields } = source.parameters;
    if (body.type === "other") throw unsupportedBody();
    // A DELETE is not meant to have a body, so htmx and others put its fields in the query.
    const inQuery = body === emptyBody && source.http.method === "DELETE";
    const fields = inQuery ? this.#queryFor(schema) : bodyFields;
    const isJson = body.type === "json";
    const sent = isJson ? ParamTree.ofJson(body.value) : ParamTree.ofFields(fields.all);
    const form = this.#offerToViews(new FormState(true, fields), rank);
    return validateForm(form, schema, sent, isJson, this.#context(initial));
  }

  async readQuery(schema: StandardSchemaV1, inPrimary: boolean): Promise<FormState> {
    checkSchema(schema);
    const query = this.#queryFor(schema);
    const rank = inPrimary ? ranks.primaryQuery : ranks.other;
    const form = this.#offerToViews(new FormState(true, query), rank);
    const sent = ParamTree.ofFields(query.all);
    await validateForm(form, schema, sent, false, this.#context());
    if (!form.valid) this.#queryWasInvalid = true;
    return form;
  }

  #context(initial?: object | null): Context {
    const request = this.#source;
    const { errorText } = request.app;
    return {
      request,
      initial,
      errorText: errorText && ((issue) => textOf(errorText(issue, this.helper))),
    };
  }

  /** The query, in which each date that `url()` wrote is spelt as its field takes it. */
  #queryFor(schema: StandardSchemaV1): Fields {
    const fields = this.#source.parameters.query.all.map((field) => {
      const value = respellInstant(String(field.value), () => this.#shapeAt(schema, field.name));
      return value === field.value ? field : { name: field.name, value };
    });
    return new Fields(fields);
  }

  #shapeAt(schema: StandardSchemaV1, name: string): Shape {
    const shape = FormSchema.of(schema, this.#source).shape.at(fieldKeys(name));
    return shape.preprocess ?? shape;
  }

  #offerToViews(form: FormState, rank: number): FormState {
    if (rank >= this.#rank) [this.#shown, this.#rank] = [form, rank];
    return form;
  }
}

function textOf(result: ReturnType<ErrorText<object>>): string | undefined {
  if (!result) return undefined;
  const text: unknown = typeof result === "object" ? result.message : result;
  if (typeof text === "string") return text;
  throw new QframeError(
    "QF_BAD_SETTING",
    "The setting errorText must return text, or nothing to keep the message. It cannot be async.",
  );
}
