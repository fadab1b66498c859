import type { ts } from "ts-morph";
import { constant, type Frame, type Text, type Value } from "./Value";

/** A value as it prints at `node`. */
export function textOf({ shape }: Value, node: ts.Node): Text {
  if (shape.kind === "text") return shape.text;
  if (shape.kind === "constant") return { kind: "literal", text: String(shape.value), node };
  return { kind: "hole", node };
}

/** The text with `hole` for each part that is not literal. */
export function flatten(text: Text, hole: string): string {
  if (text.kind === "sequence") return text.parts.map((part) => flatten(part, hole)).join("");
  return text.kind === "literal" ? text.text : hole;
}

/** Values joined into one string. */
export function concatenate(values: readonly Value[], node: ts.Node, frame: Frame): Value {
  const known = values.flatMap(({ shape }) =>
    shape.kind === "constant" ? [`${shape.value}`] : [],
  );
  if (known.length === values.length) return constant(known.join(""), node);
  const key = `#${frame.walk.idOf(...values.map(({ shape }) => shape.key))};`;
  const parts = values.map((value) => textOf(value, node));
  return { shape: { kind: "text", key, text: { kind: "sequence", parts } }, node };
}
