import type { Site } from "../../errors";
import type { Field, Form, Link, Page } from "../Model";
import { addressesIn } from "./addressesIn";
import { isComputed, placeholder, type Document } from "./documentsOf";
import { attributeOf, computedAttribute, elementsOf, startOf, type Element } from "./elements";
import { hasHandler, inlineScripts, isBound } from "./scripted";

const verbs = ["get", "post", "put", "patch", "delete"];

interface FormElement {
  readonly element: Element;
  readonly form: Form;
  /** For each submit button, whether it has an address or method of its own. */
  readonly overrides: boolean[];
  within(offset: number): boolean;
}

/** Adds a document's links, forms and assets to its page. `siteAt` finds an offset in its view. */
export function readLinks(page: Page, document: Document, siteAt: (offset: number) => Site): void {
  const { pieces } = document;
  const elements = elementsOf(document.text);
  const base = attributeOf(
    elements.find(({ tagName }) => tagName === "base"),
    "href",
  );
  const scripts = inlineScripts(elements);
  const forms = elements
    .filter(({ tagName }) => tagName === "form")
    .map((element) => readForm(element, document, siteAt));

  for (const element of elements) {
    const { tagName } = element;
    const get = (name: string): string | undefined => attributeOf(element, name);
    const add = (
      attribute: string,
      method: string,
      rest: Pick<Link, "kind"> & Partial<Link>,
    ): void => {
      const site = siteAt(startOf(element, attribute));
      const known = isComputed(method) ? undefined : method.toUpperCase();
      page.links.push({
        site,
        address: get(attribute) ?? "",
        pieces,
        base,
        method: known,
        ...rest,
      });
    };
    const verb = verbs.find((one) => get(`hx-${one}`) !== undefined);

    if (tagName === "form") {
      const { form } = forms.find((one) => one.element === element)!;
      const method = get("method") ?? "get";
      const address = get("action") ?? computedAttribute(element) ?? "";
      if (verb) add(`hx-${verb}`, verb, { kind: "form", form });
      if (method.toLowerCase() !== "dialog" && (!verb || get("action") !== undefined)) {
        add("action", browserMethod(method), { kind: "form", form, address, scripts });
      }
      continue;
    }
    if (verb) add(`hx-${verb}`, verb, { kind: "link" });
    const kind = /^(a|area|meta)$/.test(tagName) ? "link" : "asset";
    for (const [attribute, address] of verb && kind === "link" ? [] : addressesIn(element)) {
      add(attribute, get("data-turbo-method") ?? get("data-method") ?? "get", { kind, address });
    }

    if (!mayBeField(element)) continue;
    const owner = ownerOf(element, forms);
    if (!owner) {
      const id = get("form");
      if (id) page.strays.push({ site: siteAt(startOf(element, "form")), id: idOf(id) });
      continue;
    }
    const { form } = owner;
    const field = readField(element, siteAt);
    const elsewhere = get("formaction") !== undefined;
    form.open ||= isBound(element, "name");
    form.multipart ||= mayBeMultipart(get("formenctype"));
    if (field.name && !elsewhere) form.fields.push(field);
    else if (!field.name && computedAttribute(element)) form.open = true;
    const overrides = elsewhere || get("formmethod") !== undefined;
    if (submits(element)) owner.overrides.push(overrides || verb !== undefined);
    if (overrides) {
      const method = get("formmethod") ?? attributeOf(owner.element, "method") ?? "get";
      const address = get("formaction") ?? attributeOf(owner.element, "action") ?? "";
      if (method.toLowerCase() === "dialog") continue;
      const rest = { kind: "form" as const, form, address, submitter: field };
      add(elsewhere ? "formaction" : "formmethod", browserMethod(method), rest);
    }
  }

  // The Enter key presses the first button, so then nothing uses the form's own action.
  for (const { form, overrides } of forms) {
    if (overrides.length === 0 || overrides.includes(false)) continue;
    const own = page.links.find((link) => link.form === form && !link.submitter);
    if (own) own.unused = true;
  }
}

function submits(element: Element): boolean {
  const type = attributeOf(element, "type")?.toLowerCase() ?? "";
  return element.tagName === "button"
    ? !/^(button|reset)$/.test(type)
    : /^(submit|image)$/.test(type);
}

/** By place in the text: a form in a table holds none of its fields in the tree, yet sends them. */
function readForm(
  element: Element,
  { text, pieces, starts }: Document,
  siteAt: (offset: number) => Site,
): FormElement {
  const from = startOf(element);
  const length = text.slice(from).search(/<\/form\b/i);
  const to = length < 0 ? text.length : from + length;
  const within = (offset: number): boolean => offset > from && offset < to;
  const open =
    element.attrs.some(({ name }) => /^(data-)?hx-(vals|include)$/.test(name)) ||
    pieces.some((one, i) => one.kind === "hole" && one.raw && within(starts[i]!));
  const multipart =
    mayBeMultipart(attributeOf(element, "enctype") ?? computedAttribute(element)) ||
    // htmx takes this attribute from any ancestor.
    text.includes("hx-encoding");
  const id = idOf(attributeOf(element, "id") ?? "");
  const form = {
    site: siteAt(from),
    id,
    fields: [],
    open,
    multipart,
    handled: hasHandler(element),
  };
  return { element, within, form, overrides: [] };
}

function readField(element: Element, siteAt: (offset: number) => Site): Field {
  const { tagName } = element;
  const get = (name: string): string | undefined => attributeOf(element, name);
  const type = (get("type") ?? computedAttribute(element) ?? "").trim().toLowerCase();
  const custom = tagName.includes("-");
  return {
    site: siteAt(startOf(element, "name")),
    name: get("name") ?? "",
    value: get("value"),
    button: tagName === "button" || /^(submit|image|button|reset)$/.test(type),
    file: isComputed(type) || custom ? undefined : type === "file",
    disabled: isDisabled(element),
    custom,
  };
}

function mayBeField({ tagName }: Element): boolean {
  if (tagName.includes("-")) return !/\bicon\b/.test(tagName);
  return /^(input|select|textarea|button)$/.test(tagName);
}

function isDisabled(field: Element): boolean {
  for (let one: Element["parentNode"] = field; one && "tagName" in one; one = one.parentNode) {
    const counts = one === field || one.tagName === "fieldset";
    if (counts && attributeOf(one, "disabled") !== undefined) return true;
  }
  return false;
}

function ownerOf(field: Element, forms: readonly FormElement[]): FormElement | undefined {
  const id = attributeOf(field, "form");
  const offset = startOf(field);
  if (id === undefined) return forms.find(({ within }) => within(offset));
  // Each row may have a form with a computed id.
  const distance = ({ element }: FormElement): number => Math.abs(startOf(element) - offset);
  const named = forms.filter(({ form }) => form.id === idOf(id));
  return named.sort((a, b) => distance(a) - distance(b))[0];
}

function idOf(attribute: string): string {
  return attribute.replace(placeholder, "…");
}

function mayBeMultipart(enctype = ""): boolean {
  return isComputed(enctype) || enctype.toLowerCase() === "multipart/form-data";
}

/** A browser sends any method but POST as GET. */
function browserMethod(method: string): string {
  return isComputed(method) || method.trim().toLowerCase() === "post" ? method.trim() : "get";
}
