import type { Site } from "../../../errors";
import type { Piece } from "../../domain/texts";

/** An address in a page, and how the browser asks for it. */
export interface Link {
  readonly site: Site;
  readonly kind: "link" | "form" | "asset";
  /** Each part that is not literal is a placeholder for one of `pieces`. */
  readonly address: string;
  readonly pieces: readonly Piece[];
  /** The `href` of the page's `<base>`. */
  readonly base: string | undefined;
  /** Missing if it is computed. */
  readonly method: string | undefined;
  readonly isHtmx: boolean;
  readonly form?: Form | undefined;
  /** The button that sends the form here, in place of its own action. */
  readonly submitter?: Field | undefined;

  /** It is a form's own action, and every button of the form overrides it. */
  isOverridden?: boolean;
}

export interface Form {
  readonly site: Site;
  /** A computed part is "…". */
  readonly id: string;
  readonly classes: readonly string[];
  /** The scripts that are written in its page. */
  readonly scripts: readonly string[];
  readonly fields: Field[];
  /** The inputs without a name, and the buttons without one that send it to its own action. */
  readonly nameless: Field[];
  mayBeMultipart: boolean;
  /** It may send more than `fields`. */
  open: boolean;
  /** Its attributes hand it to a script, or it is so made that only a script can use it. */
  hasHandler: boolean;
}

export interface Field {
  readonly site: Site;
  /** A computed part is "…". */
  readonly name: string;
  /** Missing if it has none, or if it is computed. */
  readonly value: string | undefined;
  /** The values that the page offers, such as the options of a `<select>`. */
  readonly choices: readonly { readonly site: Site; readonly value: string }[];
  /** Its `type` attribute in lower case, or "". */
  readonly type: string;
  readonly isButton: boolean;
  /** The visitor types its value or picks a file, as against choosing among what the page offers. */
  readonly isTyped: boolean;
  /** Missing if its type is computed. */
  readonly isFile: boolean | undefined;
  readonly isDisabled: boolean;
  /** It is a custom element, whose `name` may mean something else. */
  readonly isCustom: boolean;
}

/** A field whose `form` attribute names no form of its document. */
export interface StrayField {
  readonly site: Site;
  readonly formId: string;
}
