import type { ts } from "../program/compiler";
import { identity, type Identity } from "./Identity";
import type { Text, Value } from "./model";
import { constant } from "./values";

/** A part of a text that has no parts of its own. */
export type Piece = Extract<Text, { kind: "literal" | "hole" | "url" }>;

export const noText: Text = { kind: "sequence", parts: [] };

/** A value as it prints at `node`. */
export function textOf(value: Value, node: ts.Node): Text {
  const { content } = value;
  if (content.kind === "text") return content.text;
  if (content.kind === "constant") return { kind: "literal", text: String(content.value), node };
  return { kind: "hole", node, value };
}

/** A value that is HTML already. */
export function markup(id: Identity, text: Text): Value {
  return { content: { kind: "text", id, text: { kind: "markup", text } } };
}

export function eitherText(a: Text | undefined, b: Text | undefined): Text | undefined {
  return a && b && a !== b ? { kind: "choice", parts: [a, b] } : (a ?? b);
}

/** The text with `hole` for each part that is not literal. */
export function flatten(text: Text, hole: string): string {
  if (text.kind === "sequence") return text.parts.map((part) => flatten(part, hole)).join("");
  return text.kind === "literal" ? text.text : hole;
}

/** Values joined into one string. */
export function concatenate(values: readonly Value[], node: ts.Node): Value {
  const known = values.flatMap(({ content }) =>
    content.kind === "constant" ? [`${content.value}`] : [],
  );
  if (known.length === values.length) return constant(known.join(""), node);
  const id = identity.result("join", ...values.map(({ content }) => content.id));
  const text: Text = { kind: "sequence", parts: values.map((value) => textOf(value, node)) };
  return { content: { kind: "text", id, text }, node, inputs: values };
}

export function subtextsOf(text: Text): readonly Text[] | undefined {
  if (text.kind === "markup") return [text.text];
  return "parts" in text ? text.parts : undefined;
}

/** Every piece of a text, whichever way it comes out. */
export function piecesOf(text: Text): Piece[] {
  const all = new Set([text]);
  for (const one of all) for (const part of subtextsOf(one) ?? []) all.add(part);
  return [...all].filter((one): one is Piece => !subtextsOf(one));
}

/** The parts of a value that the app's author did not write, and that nothing has escaped. */
export function unescapedPartsOf(value: Value): Value[] {
  const within = (text: Text): Value[] => {
    if ("parts" in text) return text.parts.flatMap(within);
    return text.kind === "hole" ? [text.value ?? value] : [];
  };
  const { content } = value;
  if (content.kind === "constant") return [];
  return content.kind === "text" ? within(content.text) : [value];
}
