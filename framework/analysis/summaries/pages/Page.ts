import type { Effect, Path, Text, Value } from "../../domain/model";
import type { ts } from "../../program/compiler";
import type { View } from "../../program/View";
import type { Format } from "../commands/answerOf";
import type { CommandSummary, Outcome } from "../commands/CommandSummary";
import type { Gap } from "../Gap";
import type { Link, StrayField } from "../html/Link";
import type { Markup } from "../html/Markup";
import type { Repair } from "../html/readRepairs";

/** Why a view is walked, and in which form. */
export interface Occasion {
  readonly view: View;
  readonly language: string;
  readonly format: Format;
  /**
   * A "page" or "fragment" answers an outcome, and "text" is made by `request.render`. A view that
   * is walked "alone" knows nothing of its variables, nor of what surrounds it.
   */
  readonly role: "page" | "fragment" | "text" | "error" | "alone";
  readonly command?: CommandSummary;
  readonly outcome?: Outcome;
}

/** A view as one occasion shows it, with its layout and partials. */
export interface Page extends Occasion {
  /** All that it can print. `documentsOf` lays that out as HTML. */
  readonly output: Text;
  readonly links: readonly Link[];
  readonly strayFields: readonly StrayField[];
  /** The HTML of a few of the ways in which it comes out, which between them show all of it. */
  readonly markup: readonly Markup[];
  readonly repairs: readonly Repair[];
  /** What happens in each of its views. */
  readonly events: ReadonlyMap<View, readonly ViewEvent[]>;
  /** What its code does, such as its calls of `url()`. */
  readonly effects: readonly Effect[];
  readonly gaps: readonly Gap[];
}

/** Something that a walk saw in a view. */
export type ViewEvent =
  /** It `isChosen` if a test or a computed name decides whether it is included. */
  | { readonly kind: "start"; readonly isChosen: boolean }
  /** The walk did not come to the end of the page, or the view does not compile. */
  | { readonly kind: "unfinished" }
  /** A name from outside is looked up, whether it is there or not. */
  | { readonly kind: "name"; readonly node: ts.Node }
  /** A variable is there. It `isPresent` if a test has ruled out `null` and `undefined`. */
  | { readonly kind: "variable"; readonly name: string; readonly value: Value; isPresent: boolean }
  /** A variable is not there, and the view fails. `known` are the names that are there. */
  | { readonly kind: "miss"; node: ts.Node; name: string; known: string[]; isCertain: boolean }
  /** `locals.name` or `typeof name` finds nothing. */
  | { readonly kind: "optional"; readonly node: ts.Node; readonly name: string; known: string[] }
  | ({ readonly kind: "read"; readonly node: ts.Node } & Read)
  /** A helper of the app's reads from this argument, or calls its `method`. */
  | ({ readonly kind: "passed"; readonly node: ts.Node; method: string | undefined } & Read)
  | {
      readonly kind: "argument";
      readonly parameter: ts.ParameterDeclaration;
      readonly value: Value;
    }
  /** A call of `include` or `layout`. `missing` has the names for which there is no view. */
  | { readonly kind: "include"; node: ts.Node; missing: readonly string[]; isComputed: boolean }
  /** A tag or a text is printed. `unescaped` are the parts that are printed as they came. */
  | {
      readonly kind: "print";
      node: ts.Node;
      path: Path;
      unescaped: readonly Value[];
      escapesHtml: boolean;
    }
  /** Nothing takes the text of this include. */
  | { readonly kind: "dropped"; readonly node: ts.Node }
  /** The view is a layout, and has no use for `body`. */
  | { readonly kind: "bodiless" }
  /** The view asks `form` for the error of a field. Without a name, it may be any. */
  | { readonly kind: "formError"; readonly name: string | undefined }
  /** The view asks `form` about a field. It `isValue` if it asks what the field holds. */
  | { readonly kind: "formField"; readonly node: ts.Node; readonly name: string; isValue: boolean };

export type ViewEventOf<Kind extends ViewEvent["kind"]> = Extract<ViewEvent, { kind: Kind }>;

/** A read of a property, or a `for…of`. */
export interface Read {
  /** What no test has ruled out for the value that is read from. */
  readonly mayBe: readonly (null | undefined)[];
  /** The views that include this one when it happens. */
  readonly includers: readonly ts.SourceFile[];
  /** It happens where no other test could stand in for a test of that value. */
  readonly isUntested: boolean;
  /** The walk has seen the value being given this property, whatever its type says. */
  readonly isFound: boolean;
}
