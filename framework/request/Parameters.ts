import { decodeUrlencoded } from "../http/decodeUrlencoded";
import type { Limits } from "../http/limits";
import { emptyBody, unsupportedBody, type Body } from "../http/readBody";
import { Fields, withoutBrackets } from "../forms/Fields";
import { ParamTree, type Params } from "../forms/ParamTree";

/** A request's parameters. Path beats body beats query. Nothing is decoded before it is asked for. */
export class Parameters {
  path: ReadonlyMap<string, string> | undefined;
  body: Body = emptyBody;
  /** Whether a command has asked for the body's bytes, so that any type of body will do. */
  rawBodyTaken = false;
  #query: Fields | undefined;
  #bodyFields: [Body, Fields] | undefined;

  constructor(
    private readonly search: string,
    private readonly limits: Limits,
  ) {}

  get query(): Fields {
    return (this.#query ??=
      this.search === ""
        ? Fields.empty
        : new Fields(decodeUrlencoded(this.search.slice(1), this.limits)));
  }

  get bodyFields(): Fields {
    const { body } = this;
    if (body === emptyBody || body.type === "other") return Fields.empty;
    if (this.#bodyFields?.[0] !== body) {
      this.#bodyFields = [
        body,
        body.type === "json" ? Fields.of(body.value) : new Fields(body.fields),
      ];
    }
    return this.#bodyFields[1];
  }

  last(name: string): string | undefined {
    return this.path?.get(name) ?? this.bodyFields.last(name) ?? this.query.last(name);
  }

  list(name: string): string[] {
    const inPath = this.path?.get(withoutBrackets(name));
    if (inPath !== undefined) return [inPath];
    const inBody = this.bodyFields.list(name);
    return inBody.length > 0 ? inBody : this.query.list(name);
  }

  /** Every value that any getter could give for a name, also as part of `name[…]`. */
  allUnder(name: string): string[] {
    const inPath = this.path?.get(name);
    if (inPath !== undefined) return [inPath];
    const nested = `${name}[`;
    return [...this.query.all, ...this.bodyFields.all]
      .filter((field) => field.name === name || field.name.startsWith(nested))
      .flatMap(({ value }) => (typeof value === "object" ? [] : String(value)));
  }

  nested(): Params {
    const { body } = this;
    const fromBody =
      body.type === "json"
        ? ParamTree.ofJson(body.value)
        : ParamTree.ofFields(this.bodyFields.all.filter(({ value }) => typeof value === "string"));
    const params = ParamTree.ofFields(this.query.all).toParam() as Params;
    if (!fromBody.endsInValue) Object.assign(params, fromBody.toParam());
    for (const [name, value] of this.path ?? []) params[name] = value;
    return params;
  }

  /** A parameter that seems to be missing may be in a body that could not be read. */
  checkBodyIsReadable(): void {
    if (this.body.type === "other" && !this.rawBodyTaken) throw unsupportedBody();
  }
}
