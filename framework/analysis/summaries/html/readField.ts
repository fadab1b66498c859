import { isComputed, siteInDocument, withEllipses, type Document } from "./documentsOf";
import { attributeOf, computedAttribute, startOf, textIn, type Element } from "./elements";
import type { Field } from "./Link";

const controls = new Set(["input", "select", "textarea", "button"]);
const buttonTypes = new Set(["submit", "image", "button", "reset"]);
const typesWithFixedValue = new Set(["radio", "checkbox", "hidden", "submit"]);

export function mayBeField({ tagName }: Element): boolean {
  return tagName.includes("-") ? !tagName.split("-").includes("icon") : controls.has(tagName);
}

export function submitsForm(element: Element): boolean {
  const type = attributeOf(element, "type")?.toLowerCase();
  if (element.tagName === "button") return type !== "button" && type !== "reset";
  return type === "submit" || type === "image";
}

export function readField(element: Element, document: Document): Field {
  const { tagName } = element;
  const type = (attributeOf(element, "type") ?? computedAttribute(element) ?? "")
    .trim()
    .toLowerCase();
  const isCustom = tagName.includes("-");
  const offersItself = typesWithFixedValue.has(type) || submitsForm(element);
  const offers = tagName === "select" ? optionsIn(element) : offersItself ? [element] : [];
  return {
    site: siteInDocument(document, startOf(element, "name")),
    name: withEllipses(attributeOf(element, "name") ?? ""),
    value: literalValueOf(element),
    choices: offers.flatMap((offer) => {
      const value =
        isDisabled(offer) || computedAttribute(offer)?.includes("value")
          ? undefined
          : literalValueOf(offer);
      return value === undefined
        ? []
        : { site: siteInDocument(document, startOf(offer, "value")), value };
    }),
    type,
    isButton: tagName === "button" || buttonTypes.has(type),
    isTyped:
      tagName === "textarea" ||
      (tagName === "input" &&
        !typesWithFixedValue.has(type) &&
        !buttonTypes.has(type) &&
        attributeOf(element, "readonly") === undefined),
    isFile: isComputed(type) || isCustom ? undefined : type === "file",
    isDisabled: isDisabled(element),
    isCustom,
  };
}

function optionsIn({ childNodes }: Element): Element[] {
  return childNodes.flatMap((child) => {
    if (!("tagName" in child)) return [];
    return child.tagName === "option" ? child : optionsIn(child);
  });
}

/** An option without a value sends its text. */
function literalValueOf(element: Element): string | undefined {
  const value =
    attributeOf(element, "value") ??
    (element.tagName === "option" ? textIn(element).trim().replace(/\s+/g, " ") : undefined);
  return value === undefined || isComputed(value) ? undefined : value;
}

function isDisabled(field: Element): boolean {
  for (let one: Element["parentNode"] = field; one && "tagName" in one; one = one.parentNode) {
    const counts = one === field || one.tagName === "fieldset" || one.tagName === "optgroup";
    if (counts && attributeOf(one, "disabled") !== undefined) return true;
  }
  return false;
}
