import type { DefaultTreeAdapterMap } from "parse5";

type Node = DefaultTreeAdapterMap["node"];

/** An element of a parsed page. */
export class Element {
  private constructor(
    private readonly node: DefaultTreeAdapterMap["element"],
    readonly parent: Element | undefined,
    /** The form that was open when the parser met it, which inside a table is not an ancestor. */
    readonly openForm: Element | undefined,
  ) {}

  /** All elements of a page in tree order, as a browser without JavaScript has them. */
  static parse(html: string): Element[] {
    const { parse } = require("parse5") as typeof import("parse5");
    const all: Element[] = [];
    const forms: Element[] = [];
    const visit = (node: Node, parent: Element | undefined): void => {
      if ("tagName" in node) {
        const start = node.sourceCodeLocation?.startOffset ?? 0;
        const openForm = forms.findLast((form) => form.#isOpenAt(start, html));
        all.push((parent = new Element(node, parent, openForm)));
        if (node.tagName === "form") forms.push(parent);
      }
      if ("childNodes" in node) for (const child of node.childNodes) visit(child, parent);
    };
    visit(parse(html, { scriptingEnabled: false, sourceCodeLocationInfo: true }), undefined);
    return all;
  }

  get tag(): string {
    return this.node.tagName;
  }

  /** The text inside it, as written. */
  get content(): string {
    return textOf(this.node, false);
  }

  /** What a visitor may call it: the text that shows, and the one that a screen reader says. */
  get labels(): string[] {
    const labels = [textOf(this.node, true), this.get("aria-label"), this.get("title")];
    return labels.flatMap((label) => collapse(label ?? "") || []);
  }

  /** Itself or a `fieldset` around it may say so. A fieldset's first legend is exempt. */
  get disabled(): boolean {
    return this.has("disabled") || this.#inDisabledFieldset();
  }

  get(attribute: string): string | undefined {
    return this.node.attrs.find(({ name }) => name === attribute)?.value;
  }

  has(attribute: string): boolean {
    return this.get(attribute) !== undefined;
  }

  /** The nearest ancestor with this tag. */
  closest(tag: string): Element | undefined {
    return this.parent?.tag === tag ? this.parent : this.parent?.closest(tag);
  }

  #inDisabledFieldset(): boolean {
    const { parent } = this;
    if (!parent) return false;
    if (parent.tag === "fieldset" && parent.has("disabled")) {
      const legend = parent.node.childNodes.find((child) => child.nodeName === "legend");
      if (legend !== this.node) return true;
    }
    return parent.#inDisabledFieldset();
  }

  #isOpenAt(offset: number, html: string): boolean {
    if (this.node.childNodes.length > 0) return false;
    const start = this.node.sourceCodeLocation?.startOffset ?? Infinity;
    return start < offset && !/<\/form[\s>]/i.test(html.slice(start, offset));
  }
}

/** White space as HTML shows it. */
export function collapse(text: string): string {
  return text.replace(/[\t\n\f\r ]+/g, " ").replace(/^ | $/g, "");
}

function textOf(node: Node, shown: boolean): string {
  if ("value" in node) return node.value;
  if (!("tagName" in node) || node.tagName === "script") return "";
  if (shown && node.tagName === "br") return " ";
  const alt = shown ? node.attrs.find(({ name }) => name === "alt")?.value : undefined;
  return alt ?? node.childNodes.map((child) => textOf(child, shown)).join("");
}
