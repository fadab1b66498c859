import type { DefaultTreeAdapterTypes as Tree } from "parse5";
import { isComputed } from "./documentsOf";

export type Element = Tree.Element;

/** The offset of an attribute, or else of its element. */
export function startOf(element: Element, attribute = ""): number {
  const { attrs, startOffset } = element.sourceCodeLocation!;
  return (attrs?.[attribute] ?? attrs?.[`data-${attribute}`])?.startOffset ?? startOffset;
}

export function attributeOf(element: Element | undefined, name: string): string | undefined {
  // htmx reads each of its attributes with this prefix too.
  const names = name.startsWith("hx-") ? [name, `data-${name}`] : [name];
  return element?.attrs.find((attribute) => names.includes(attribute.name))?.value;
}

/** Attributes that are printed whole may be any attributes. This is the placeholder of the first. */
export function computedAttribute({ attrs }: Element): string | undefined {
  return attrs.find(({ name }) => isComputed(name))?.name;
}

/** The text that stands directly in an element. */
export function textIn({ childNodes }: Element): string {
  return childNodes.map((child) => ("value" in child ? child.value : "")).join("");
}

/** Whether the browser runs an element's text. With another type, a `<script>` only holds data. */
export function isScript(element: Element): boolean {
  const type = attributeOf(element, "type")?.trim() ?? "";
  return element.tagName === "script" && /^(|module|importmap|\w+\/(java|ecma)script)$/i.test(type);
}
