import type { ts } from "../../program/compiler";
import type { View, ViewCode } from "../../program/View";
import type { ViewProgram } from "../../program/ViewProgram";
import type { Gap } from "../Gap";
import type { Page, ViewEvent, ViewEventOf } from "../pages/Page";

/** An event, and the page on which it happened. */
export type Seen<Kind extends ViewEvent["kind"]> = ViewEventOf<Kind> & { readonly page: Page };

/** What one view does, over all the pages that it is a part of. */
export class ViewSummary {
  readonly #events = new Map<ViewEvent["kind"], (ViewEvent & { page: Page })[]>();
  /** The values that each of its variables has. */
  readonly variables = new Map<string, Seen<"variable">[]>();
  /** What is known at each of its reads of a property, and each `for…of`. */
  readonly reads = new Map<ts.Node, Seen<"read">[]>();

  /**
   * A page that is walked alone knows less than the others. So it counts only for the code that
   * none of them has come to, and gives no variable a value.
   */
  constructor(
    readonly view: View,
    readonly pages: readonly Page[],
    /** Whether a condition, an error or another view that is shown leads to it. */
    readonly isShown: boolean,
  ) {
    const covered = new Set<ts.Node>();
    const alone = pages.filter(({ role }) => role === "alone");
    for (const page of [...pages.filter(({ role }) => role !== "alone"), ...alone]) {
      for (const event of page.events.get(view) ?? []) {
        if (page.role !== "alone") {
          if ("node" in event) covered.add(event.node);
        } else if ("value" in event || ("node" in event && covered.has(event.node))) continue;
        add(this.#events, event.kind, { ...event, page });
      }
    }
    for (const variable of this.events("variable")) add(this.variables, variable.name, variable);
    for (const read of this.events("read")) add(this.reads, read.node, read);
  }

  events<Kind extends ViewEvent["kind"]>(kind: Kind): readonly Seen<Kind>[] {
    return (this.#events.get(kind) ?? []) as Seen<Kind>[];
  }

  /** Whether a test or a computed name decides on it, which may go by the kind of its data. */
  get isChosen(): boolean {
    return this.events("start").some(({ isChosen }) => isChosen);
  }
}

/** A view that compiles, with the program in which its variables have their types. */
export interface TypedView {
  readonly summary: ViewSummary;
  readonly code: ViewCode;
  readonly types: ViewProgram;
  readonly checker: ts.TypeChecker;
  /** The variables that could not be given a type. */
  readonly gaps: readonly Gap[];
}

function add<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!groups.has(key)) groups.set(key, []);
  groups.get(key)!.push(item);
}
