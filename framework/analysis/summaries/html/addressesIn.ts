import { attributeOf, type Element } from "./elements";

const attributes = new Map(
  Object.entries({
    a: ["href"],
    area: ["href"],
    audio: ["src"],
    embed: ["src"],
    iframe: ["src"],
    image: ["href"],
    img: ["src", "srcset"],
    input: ["src"],
    link: ["href"],
    meta: ["content"],
    object: ["data"],
    script: ["src"],
    source: ["src", "srcset"],
    track: ["src"],
    use: ["href"],
    video: ["src", "poster"],
  }),
);

/** The addresses that an element leads to or loads, other than by sending a form. */
export function addressesIn(element: Element): [attribute: string, address: string][] {
  return (attributes.get(element.tagName) ?? []).flatMap((name) =>
    split(element, name, attributeOf(element, name) ?? "")
      .filter((address) => address !== "")
      .map((address): [string, string] => [name, address]),
  );
}

function split(element: Element, name: string, value: string): string[] {
  if (name === "srcset") {
    // An address may hold a comma, so a candidate ends only at one that follows a space or precedes one.
    return [...value.matchAll(/([^\s,]\S*?)(?:,?$|,\s|\s[^,]*,?)/g)].map(([, address]) => address!);
  }
  if (name !== "content") return [value];
  const refreshes = attributeOf(element, "http-equiv")?.toLowerCase() === "refresh";
  return refreshes ? (/[;,]\s*(?:url\s*=\s*)?["']?([^"']*)/i.exec(value)?.slice(1) ?? []) : [];
}
