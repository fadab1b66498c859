import { parse, type DefaultTreeAdapterTypes as Tree } from "parse5";
import { isComputed } from "./documentsOf";

export type Element = Tree.Element;

/** The elements that a text spells out, in its order. */
export function elementsOf(text: string): Element[] {
  const root = parse(text, { sourceCodeLocationInfo: true, scriptingEnabled: false });
  const elements: Element[] = [];
  for (const pending: Tree.ParentNode[] = [root]; pending.length > 0;) {
    const node = pending.pop()!;
    if ("tagName" in node && node.sourceCodeLocation) elements.push(node);
    if ("content" in node) pending.push(node.content);
    for (const child of node.childNodes) if ("childNodes" in child) pending.push(child);
  }
  return elements.sort((a, b) => startOf(a) - startOf(b));
}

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
