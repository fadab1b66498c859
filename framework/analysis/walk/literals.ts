import { ts } from "ts-morph";
import { asObject, closure } from "./names";
import { current, digestOf, thin } from "./paths";
import { keyAt, list, unknown } from "./Value";
import type { Frame, Path, Result, Value } from "./Value";

export interface Sequence {
  readonly values: readonly Value[];
  readonly path: Path;
}

/** Evaluates expressions from left to right. */
export function evaluateAll(
  nodes: readonly ts.Expression[],
  path: Path,
  frame: Frame,
  isData = false,
): Sequence[] {
  let sequences: Sequence[] = [{ values: [], path }];
  for (const node of nodes) {
    const expression = ts.isSpreadElement(node) ? node.expression : node;
    const longer = sequences.flatMap(({ values, path }) =>
      frame.walk
        .evaluate(expression, path, frame)
        .map((result) => ({ values: [...values, result.value], path: result.path })),
    );
    const marks = ({ values }: Sequence): string[] => values.map(digestOf);
    sequences =
      isData && longer.length > 2
        ? thin(blur(longer, nodes, frame), { marks, matters: () => false })
        : thin(longer, { marks });
  }
  return sequences;
}

/** The items of a list or the arguments of a call, with spreads laid out. */
export function spread(
  nodes: readonly ts.Expression[],
  { values, path }: Sequence,
): { items: Value[]; open: boolean } {
  let open = false;
  const items = values.flatMap((value, index) => {
    if (!ts.isSpreadElement(nodes[index]!)) return [value];
    const { shape } = current(value, path);
    if (shape.kind === "list" && !shape.open) return shape.items;
    open = true;
    return [unknown(`${shape.key}.[]`)];
  });
  return { items, open };
}

export function evaluateList(node: ts.ArrayLiteralExpression, path: Path, frame: Frame): Result[] {
  const key = keyAt({ node, frame });
  return evaluateAll(node.elements, path, frame).map((sequence) => {
    const { items, open } = spread(node.elements, sequence);
    // An empty list that outlives the request is there to be filled.
    const { shape } = list(key, items, open || (frame.shared === true && items.length === 0));
    return { value: { shape, node }, path: sequence.path };
  });
}

/**
 * A row's flags and defaults would multiply into many objects. So what varies becomes unknown,
 * unless it is one of some constants, which may be statuses or addresses.
 */
function blur(sequences: Sequence[], nodes: readonly ts.Expression[], frame: Frame): Sequence[] {
  const blurred = nodes.slice(0, sequences[0]!.values.length).map((node, index) => {
    const shapes = sequences.map(({ values }) => values[index]!.shape);
    if (shapes.every(({ key }) => key === shapes[0]!.key)) return undefined;
    const isData = shapes.some(({ kind, key }) => kind === "unknown" || key === "true");
    return isData && !ts.isSpreadAssignment(node.parent)
      ? unknown(`${keyAt({ node, frame })}.`, node)
      : undefined;
  });
  return sequences.map(({ values, path }) => ({
    values: values.map((value, i) => blurred[i] ?? value),
    path,
  }));
}

export function evaluateObject(
  node: ts.ObjectLiteralExpression,
  path: Path,
  frame: Frame,
): Result[] {
  const expressions = node.properties.flatMap((property) => [
    ...(property.name && ts.isComputedPropertyName(property.name)
      ? [property.name.expression]
      : []),
    ...(ts.isPropertyAssignment(property) ? [property.initializer] : []),
    ...(ts.isShorthandPropertyAssignment(property) ? [property.name] : []),
    ...(ts.isSpreadAssignment(property) ? [property.expression] : []),
  ]);
  return evaluateAll(expressions, path, frame, true).map(({ values, path }) => {
    const queue = [...values];
    const members = new Map<string, Value>();
    const shared = frame.shared === true;
    let open = shared && node.properties.length === 0;
    for (const property of node.properties) {
      if (ts.isSpreadAssignment(property)) {
        const source = asObject(current(queue.shift()!, path), { node, path, frame });
        const { shape } = source;
        // `...(flag && { a })` spreads nothing when the flag is off.
        if (shape.kind === "constant" || path.facts.get(shape.key)?.truthy === false) continue;
        // `...locals` passes on what a partial sees anyway.
        if (shape.kind === "native") continue;
        if (shape.kind !== "object" || shape.open || shape.class) {
          open = true;
          for (const name of members.keys()) members.set(name, unknown(`${shape.key}.${name}`));
        }
        if (shape.kind === "object") for (const entry of shape.members) members.set(...entry);
        continue;
      }
      let name: string | undefined;
      if (ts.isComputedPropertyName(property.name)) {
        const { shape } = queue.shift()!;
        if (shape.kind === "constant") name = `${shape.value}`;
      } else name = property.name.text;
      const value = ts.isFunctionLike(property) ? closure(property, path, frame) : queue.shift()!;
      if (name === undefined) open = true;
      else members.set(name, value);
    }
    const key = keyAt({ node, frame });
    return { value: { shape: { kind: "object", key, members, open, shared }, node }, path };
  });
}
