import { isTicked } from "../rules/shapeText";
import { Fields, withoutBrackets } from "./Fields";

/** What views see as `form`. Names are as sent, such as `rows[2][qty]`; `a` and `a[]` are one. */
export interface FormView {
  /** What was sent once the form is submitted, else the initial value, else empty text. */
  value(name: string): string;
  /** All values of a name. */
  values(name: string): string[];
  /** Whether a box is ticked, or whether `value` is among the name's values. */
  checked(name: string, value?: string | number | boolean | null): boolean;
  /** The first message for a field, or empty text. `""` names the whole form. */
  error(name: string): string;
  /** The messages of each field that has any. */
  readonly errors: Readonly<Record<string, readonly string[]>>;
}

/** A form or query as a command sees it. `valid` narrows `data` to the schema's output. */
export type Form<T> = {
  /** Whether the visitor sent it. A query always counts as sent. */
  readonly submitted: boolean;
  /** Shows a fault that was found after validation. `""` names the whole form. */
  addError(field: string, text: string): void;
} & (
  { readonly valid: true; readonly data: T } | { readonly valid: false; readonly data: undefined }
);

/** One form of a request. A command sees it as a `Form`, and a view as a `FormView`. */
export class FormState implements FormView {
  valid = false;
  data: unknown;
  readonly errors = Object.create(null) as Record<string, string[]>;
  readonly #fields: Fields;

  constructor(
    readonly submitted = false,
    fields = Fields.empty,
  ) {
    this.#fields = fields;
  }

  addError(field: string, text: string): void {
    const messages = (this.errors[withoutBrackets(field)] ??= []);
    if (!messages.includes(text)) messages.push(text);
  }

  value(name: string): string {
    return String(this.#fields.lastField(name)?.value ?? "");
  }

  values(name: string): string[] {
    return this.#fields.list(name);
  }

  checked(name: string, value?: string | number | boolean | null): boolean {
    if (value === undefined) return isTicked(this.value(name));
    const text = String(value ?? "");
    return this.#fields
      .named(name)
      .some((field) =>
        typeof field.value === "boolean" ? field.value === isTicked(text) : field.value === text,
      );
  }

  error(name: string): string {
    return this.errors[withoutBrackets(name)]?.[0] ?? "";
  }
}
