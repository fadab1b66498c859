import { current } from "../walk/paths";
import { textOf } from "../walk/texts";
import { isNullish, type Call, type Text, type Value } from "../walk/Value";

export const nothing: Text = { kind: "sequence", parts: [] };

/** Text that is HTML already. */
export function markup(key: string, text: Text): Value {
  return { shape: { kind: "text", key, text: { kind: "markup", text } } };
}

/** The parts of a value that are HTML already. */
export function markupIn(value: Value | undefined): Text[] {
  const within = (text: Text): Text[] =>
    "parts" in text ? text.parts.flatMap(within) : text.kind === "markup" ? [text] : [];
  return value?.shape.kind === "text" ? within(value.shape.text) : [];
}

/** What a tag prints for its argument. */
export function printed({ args: [value], node, path }: Call, raw: boolean): Text {
  if (!value || isNullish(value)) return nothing;
  const convert = (text: Text): Text => {
    switch (text.kind) {
      case "literal":
        return raw ? text : { ...text, text: text.text.replace(/[&<>"']/g, entityOf) };
      case "hole":
        return { ...text, raw };
      case "markup":
        return raw ? text : { kind: "hole", node };
      case "url":
        return text;
      default:
        return { ...text, parts: text.parts.map(convert) };
    }
  };
  return convert(textOf(current(value, path), node));
}

function entityOf(character: string): string {
  return `&#${character.charCodeAt(0)};`;
}

/** Whether all of a value was written by the app's author, or has been escaped. */
export function isTrusted({ shape }: Value): boolean {
  const trusted = (text: Text): boolean =>
    "parts" in text ? text.parts.every(trusted) : text.kind !== "hole";
  return shape.kind === "constant" || (shape.kind === "text" && trusted(shape.text));
}
