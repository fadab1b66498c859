const names = (text: string): ReadonlySet<string> => new Set(text.split(" "));

/** These have no content, and so no end tag. */
export const voids = names(
  "area base br col embed hr img input link meta param source track wbr image",
);
/** The browser always makes these elements, whether and wherever their tags are written. */
export const frames = names("html head body");
const withOptionalEnd = names(
  "p li dt dd option optgroup rt rp caption colgroup thead tbody tfoot tr td th",
);

export function needsEndTag(name: string): boolean {
  return !voids.has(name) && !frames.has(name) && !withOptionalEnd.has(name);
}
