import { addressesIn } from "./addressesIn";
import { isComputed, siteInDocument, withEllipses, type Document } from "./documentsOf";
import { attributeOf, computedAttribute, startOf, type Element } from "./elements";
import type { Field, Form, Link, StrayField } from "./Link";
import { mayBeField, readField, submitsForm } from "./readField";
import { hasHandler, inlineScripts, isBound } from "./scripts";

const htmxVerbs = ["get", "post", "put", "patch", "delete"];
const navigatingTags = new Set(["a", "area", "meta"]);

interface FormElement {
  readonly element: Element;
  readonly form: Form;
  /** For each submit button, whether it has an address or a method of its own. */
  readonly overrides: boolean[];
  /** The fields in which a visitor enters something, with or without a name. */
  readonly inputs: Field[];
  holds(offset: number): boolean;
}

/** The links, forms and assets of one document. */
export function readLinks(
  elements: readonly Element[],
  document: Document,
): { links: Link[]; strayFields: StrayField[] } {
  const reader = new LinkReader(elements, document);
  return { links: reader.links, strayFields: reader.strayFields };
}

class LinkReader {
  readonly links: Link[] = [];
  readonly strayFields: StrayField[] = [];

  readonly #forms: FormElement[];
  readonly #base: string | undefined;

  constructor(
    elements: readonly Element[],
    private readonly document: Document,
  ) {
    const named = (name: string): Element[] => elements.filter(({ tagName }) => tagName === name);
    this.#base = attributeOf(named("base")[0], "href");
    this.#forms = named("form").map((element) =>
      readForm(element, inlineScripts(elements), document),
    );
    for (const element of elements) {
      const form = this.#forms.find((one) => one.element === element);
      if (form) this.#readAction(form);
      else this.#readAddresses(element);
      if (mayBeField(element)) this.#readControl(element);
    }
    for (const form of this.#forms) form.form.hasHandler ||= isOnlyForScripts(form);
    // The Enter key presses the first button, so then nothing uses the form's own action.
    for (const { form, overrides } of this.#forms) {
      const own = this.links.find((link) => link.form === form && !link.submitter);
      if (own && overrides.length > 0 && !overrides.includes(false)) own.isOverridden = true;
    }
  }

  #add(
    element: Element,
    attribute: string,
    method: string,
    rest: Pick<Link, "kind"> & Partial<Link>,
  ): void {
    this.links.push({
      site: siteInDocument(this.document, startOf(element, attribute)),
      address: attributeOf(element, attribute) ?? "",
      pieces: this.document.pieces,
      base: this.#base,
      isHtmx: attribute.startsWith("hx-"),
      method: isComputed(method) ? undefined : method.toUpperCase(),
      ...rest,
    });
  }

  #readAction({ element, form }: FormElement): void {
    const verb = htmxVerbOf(element);
    const method = attributeOf(element, "method") ?? "get";
    const action = attributeOf(element, "action");
    if (verb) this.#add(element, `hx-${verb}`, verb, { kind: "form", form });
    if (method.toLowerCase() === "dialog" || (verb && action === undefined)) return;
    const address = action ?? computedAttribute(element) ?? "";

    this.#add(element, "action", browserMethod(method), { kind: "form", form, address });
  }

  #readAddresses(element: Element): void {
    const verb = htmxVerbOf(element);
    const kind = navigatingTags.has(element.tagName) ? "link" : "asset";
    if (verb) this.#add(element, `hx-${verb}`, verb, { kind: "link" });
    if (verb && kind === "link") return;
    const method = attributeOf(element, "data-turbo-method") ?? attributeOf(element, "data-method");
    for (const [attribute, address] of addressesIn(element)) {
      this.#add(element, attribute, method ?? "get", { kind, address });
    }
  }

  #readControl(element: Element): void {
    const get = (name: string): string | undefined => attributeOf(element, name);
    const owner = this.#formOf(element);
    if (!owner) {
      const id = get("form");
      const site = siteInDocument(this.document, startOf(element, "form"));
      if (id) this.strayFields.push({ site, formId: withEllipses(id) });
      return;
    }
    const { form } = owner;
    const field = readField(element, this.document);
    const goesElsewhere = get("formaction") !== undefined;
    const overrides = goesElsewhere || get("formmethod") !== undefined;
    form.open ||=
      isBound(element, "name") || (!field.name && computedAttribute(element) !== undefined);
    form.mayBeMultipart ||= mayBeMultipart(get("formenctype"));
    if (!field.isButton) owner.inputs.push(field);
    if (field.name && !goesElsewhere) form.fields.push(field);
    const isPlain = !overrides && !htmxVerbOf(element) && !field.isCustom && !field.isDisabled;
    if (!field.name && isPlain && (!field.isButton || submitsForm(element)))
      form.nameless.push(field);
    if (submitsForm(element)) owner.overrides.push(overrides || htmxVerbOf(element) !== undefined);

    const method = get("formmethod") ?? attributeOf(owner.element, "method") ?? "get";
    if (!overrides || method.toLowerCase() === "dialog") return;
    const address = get("formaction") ?? attributeOf(owner.element, "action") ?? "";
    const rest = { kind: "form" as const, form, address, submitter: field };
    this.#add(element, goesElsewhere ? "formaction" : "formmethod", browserMethod(method), rest);
  }

  #formOf(field: Element): FormElement | undefined {
    const id = attributeOf(field, "form");
    const offset = startOf(field);
    if (id === undefined) return this.#forms.find(({ holds }) => holds(offset));
    // Each row may have a form with a computed id, so the nearest counts.
    const distance = ({ element }: FormElement): number => Math.abs(startOf(element) - offset);
    const named = this.#forms.filter(({ form }) => form.id === withEllipses(id));
    return named.sort((a, b) => distance(a) - distance(b))[0];
  }
}

/** A form's fields go by their place in the text: one in a table holds none in the tree, yet sends them. */
function readForm(element: Element, scripts: string[], document: Document): FormElement {
  const { text, pieces, starts } = document;
  const from = startOf(element);
  const length = text.slice(from).search(/<\/form\b/i);
  const to = length < 0 ? text.length : from + length;
  const holds = (offset: number): boolean => offset > from && offset < to;
  const form = {
    site: siteInDocument(document, from),
    id: withEllipses(attributeOf(element, "id") ?? ""),
    classes: attributeOf(element, "class")?.split(/\s+/) ?? [],
    scripts,
    fields: [],
    nameless: [],
    open:
      ["hx-vals", "hx-include"].some((name) => attributeOf(element, name) !== undefined) ||
      pieces.some((piece, index) => piece.kind === "hole" && piece.raw && holds(starts[index]!)),
    // htmx takes its attribute from any ancestor.
    mayBeMultipart:
      mayBeMultipart(attributeOf(element, "enctype") ?? computedAttribute(element)) ||
      text.includes("hx-encoding"),
    hasHandler: hasHandler(element),
  };
  return { element, holds, form, overrides: [], inputs: [] };
}

/** Whether a form has no method, and a browser would send none of its inputs or has no way to send it. */
function isOnlyForScripts({ element, form, inputs, overrides }: FormElement): boolean {
  if (attributeOf(element, "method") !== undefined || form.open || inputs.length === 0)
    return false;
  const hasNoButton = overrides.length === 0 && inputs.length > 1;
  return hasNoButton || inputs.every(({ name }) => !name);
}

function htmxVerbOf(element: Element): string | undefined {
  return htmxVerbs.find((verb) => attributeOf(element, `hx-${verb}`) !== undefined);
}

function mayBeMultipart(enctype = ""): boolean {
  return isComputed(enctype) || enctype.toLowerCase() === "multipart/form-data";
}

/** A browser sends any method but POST as GET. */
function browserMethod(method: string): string {
  return isComputed(method) || method.trim().toLowerCase() === "post" ? method.trim() : "get";
}
