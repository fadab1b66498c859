import { parse, type DefaultTreeAdapterTypes as Tree } from "parse5";
import type { Site } from "../../errors";
import type { Form, Link } from "../Model";
import { placeholder, type Document } from "./documentsOf";

const addressAttributes: Record<string, readonly string[]> = {
  a: ["href"],
  area: ["href"],
  link: ["href"],
  script: ["src"],
  img: ["src"],
  iframe: ["src"],
  source: ["src"],
  track: ["src"],
  embed: ["src"],
  audio: ["src"],
  video: ["src", "poster"],
};
const verbs = ["get", "post", "put", "patch", "delete"];

/** The links, forms and assets of a page. `siteAt` finds an offset of the document in its view. */
export function readLinks(document: Document, siteAt: (offset: number) => Site): Link[] {
  const { text, pieces, starts } = document;
  const elements = elementsOf(
    parse(text, { sourceCodeLocationInfo: true, scriptingEnabled: false }),
  );
  const base = attributeOf(
    elements.find(({ tagName }) => tagName === "base"),
    "href",
  );
  const links: Link[] = [];

  const siteOf = (element: Tree.Element, attribute: string): Site => {
    const { attrs, startOffset } = element.sourceCodeLocation!;
    return siteAt(attrs?.[attribute]?.startOffset ?? startOffset);
  };
  const add = (
    element: Tree.Element,
    attribute: string,
    method: string,
    rest: Pick<Link, "kind" | "form"> & Partial<Link>,
  ): void => {
    const address = attributeOf(element, attribute) ?? "";
    const known = isComputed(method) ? undefined : method.toUpperCase();
    links.push({ site: siteOf(element, attribute), address, pieces, base, method: known, ...rest });
  };

  // By place in the text: a form in a table holds none of its fields in the tree, yet sends them.
  const forms = elements
    .filter(({ tagName }) => tagName === "form")
    .map((element) => {
      const from = startOf(element);
      const length = text.slice(from).search(/<\/form\b/i);
      const to = length < 0 ? text.length : from + length;
      const within = (offset: number): boolean => offset > from && offset < to;
      const open = pieces.some((one, i) => one.kind === "hole" && one.raw && within(starts[i]!));
      const form: Form = { site: siteOf(element, ""), fields: [], open };
      return { element, within, form };
    });

  for (const element of elements) {
    const { tagName } = element;
    const get = (name: string): string | undefined => attributeOf(element, name);
    const verb = verbs.find((one) => get(`hx-${one}`) !== undefined);
    // Attributes that are printed whole may be any attributes.
    const vague = element.attrs.some(({ name }) => isComputed(name));

    if (tagName === "form") {
      const { form } = forms.find((one) => one.element === element)!;
      form.open ||= element.attrs.some(({ name }) => /^hx-(vals|include)$/.test(name));
      const method = get("method") ?? "get";
      const unsure =
        vague && get("action") === undefined
          ? { address: element.attrs.find(({ name }) => isComputed(name))!.name }
          : {};
      if (verb) add(element, `hx-${verb}`, verb, { kind: "form", form });
      if (method.toLowerCase() !== "dialog" && (!verb || get("action") !== undefined)) {
        add(element, "action", browserMethod(method), { kind: "form", form, ...unsure });
      }
      continue;
    }
    if (verb) add(element, `hx-${verb}`, verb, { kind: "link" });
    for (const attribute of Object.hasOwn(addressAttributes, tagName)
      ? addressAttributes[tagName]!
      : []) {
      const method = get("data-turbo-method") ?? get("data-method") ?? "get";
      const kind = tagName === "a" || tagName === "area" ? "link" : "asset";
      if (get(attribute) && !(verb && kind === "link")) add(element, attribute, method, { kind });
    }

    if (!/^(input|select|textarea|button)$/.test(tagName) && !tagName.includes("-")) continue;
    const id = get("form");
    const owner = forms.find((one) =>
      id === undefined ? one.within(startOf(element)) : attributeOf(one.element, "id") === id,
    );
    if (!owner) continue;
    const { form } = owner;
    const name = get("name") ?? "";
    const button = tagName === "button" || /^(submit|image|button|reset)$/i.test(get("type") ?? "");
    const elsewhere = get("formaction") !== undefined;
    // A disabled field counts, since a script may enable it.
    const field = { site: siteOf(element, "name"), name, value: get("value"), button };
    if (name && !elsewhere) form.fields.push(field);
    else if (!name && vague) form.open = true;
    if (elsewhere || get("formmethod") !== undefined) {
      const method = get("formmethod") ?? attributeOf(owner.element, "method") ?? "get";
      const address = get("formaction") ?? attributeOf(owner.element, "action") ?? "";
      if (method.toLowerCase() === "dialog") continue;
      const rest = { kind: "form" as const, form, address, submitter: field };
      add(element, elsewhere ? "formaction" : "formmethod", browserMethod(method), rest);
    }
  }
  return links;
}

export function isComputed(text: string): boolean {
  return text.search(placeholder) >= 0;
}

/** A browser sends any method but POST as GET. */
function browserMethod(method: string): string {
  return isComputed(method) || method.trim().toLowerCase() === "post" ? method.trim() : "get";
}

function startOf(element: Tree.Element): number {
  return element.sourceCodeLocation!.startOffset;
}

function attributeOf(element: Tree.Element | undefined, name: string): string | undefined {
  return element?.attrs.find((attribute) => attribute.name === name)?.value;
}

function elementsOf(root: Tree.ParentNode): Tree.Element[] {
  const elements: Tree.Element[] = [];
  for (const pending = [root]; pending.length > 0;) {
    const node = pending.pop()!;
    if ("tagName" in node && node.sourceCodeLocation) elements.push(node);
    if ("content" in node) pending.push(node.content);
    for (const child of node.childNodes) if ("childNodes" in child) pending.push(child);
  }
  return elements.sort((a, b) => startOf(a) - startOf(b));
}
