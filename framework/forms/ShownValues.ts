import { Fields } from "./Fields";

/** What a form showed of its initial values, so that it can be read back the same way. */
export class ShownValues {
  readonly #fields: Fields;
  readonly #dates = new Set<string>();

  constructor(initial: object) {
    this.#fields = Fields.of(initial, (_date, name) => {
      this.#dates.add(withoutIndexes(name));
      return "";
    });
  }

  /** Whether this field showed a `Date`, or did so in any row. */
  isDate(name: string): boolean {
    return this.#dates.has(withoutIndexes(name));
  }

  /** The initial text, if all that has changed is that a browser sends each line end as CRLF. */
  withOwnLineEnds(name: string, sent: string): string | undefined {
    if (!sent.includes("\r\n")) return undefined;
    return this.#fields.list(name).find((text) => text.replace(/\r\n?|\n/g, "\r\n") === sent);
  }
}

function withoutIndexes(name: string): string {
  return name.replace(/\[-?\d*\]/g, "");
}
