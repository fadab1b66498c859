import { attributeOf, textIn, type Element } from "./elements";

const forScripts = /^(on[a-z]+|(data-)?hx-vals|[@:].*|[xv]-.*|data-(?!hx-).*)$/;

/** The texts of a document in which a script may name a parameter that it sends or reads. */
export function scriptTextsOf(elements: readonly Element[]): string[] {
  // htmx sends the field that asks, the form around it, and any that `hx-include` picks.
  const usesHtmx = elements.some(({ attrs }) =>
    attrs.some(({ name }) => /^(data-)?hx-/.test(name)),
  );
  return elements.flatMap((element) => [
    ...(element.tagName === "script" ? [textIn(element)] : []),
    ...element.attrs.flatMap(({ name, value }) => (forScripts.test(name) ? value : [])),
    ...((usesHtmx && attributeOf(element, "name")?.split(" ")) || []),
  ]);
}
