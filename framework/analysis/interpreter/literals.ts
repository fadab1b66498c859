import { flatMap } from "../domain/flatMap";
import { identity } from "../domain/Identity";
import { mergePaths, noFact } from "../domain/mergePaths";
import type { Frame, Path, Place, Result, Value } from "../domain/model";
import { current } from "../domain/paths";
import { digestOf, isConstant, list, madeAt, unknown } from "../domain/values";
import { ts } from "../program/compiler";
import { closure, exportsAsObject } from "./names";

/** The values of several expressions on one path. */
export interface Sequence {
  readonly values: readonly Value[];
  readonly path: Path;
}

const labels = ({ values }: Sequence): string[] => values.map(digestOf);

/** Evaluates expressions from left to right. `merge` keeps the paths few after each. */
export function evaluateAll(
  nodes: readonly ts.Expression[],
  path: Path,
  frame: Frame,
  merge = (sequences: Sequence[]): Sequence[] => mergePaths(sequences, { labels }),
): Sequence[] {
  let sequences: Sequence[] = [{ values: [], path }];
  for (const node of nodes) {
    const expression = ts.isSpreadElement(node) ? node.expression : node;
    const longer = flatMap(sequences, ({ values, path }) =>
      frame.interpreter
        .evaluate(expression, path, frame)
        .map(({ value, path }) => ({ values: [...values, value], path })),
    );
    sequences = merge(longer);
  }
  return sequences;
}

/** The items of a list or the arguments of a call, with spreads laid out. */
export function spreadOut(
  nodes: readonly ts.Expression[],
  { values, path }: Sequence,
): { items: Value[]; open: boolean } {
  if (!nodes.some(ts.isSpreadElement)) return { items: [...values], open: false };
  let open = false;
  const items = values.flatMap((value, index) => {
    if (!ts.isSpreadElement(nodes[index]!)) return [value];
    const { content } = current(value, path);
    if (content.kind === "list" && !content.open) return content.items;
    open = true;
    return [unknown(identity.answer(content.id, "[]"), undefined, [value])];
  });
  return { items, open };
}

export function evaluateList(node: ts.ArrayLiteralExpression, path: Path, frame: Frame): Result[] {
  return evaluateAll(node.elements, path, frame).map((sequence) => {
    const { items, open } = spreadOut(node.elements, sequence);
    // An empty list that outlives the request is there to be filled.
    const mayGrow = frame.shared === true && items.length === 0;
    const value = { ...list(madeAt({ node, frame }), items, open || mayGrow), node };
    return { value, path: sequence.path };
  });
}

export function evaluateObject(
  node: ts.ObjectLiteralExpression,
  path: Path,
  frame: Frame,
): Result[] {
  const expressions = flatMap(node.properties, expressionsOf);
  const merge = (sequences: Sequence[]): Sequence[] =>
    sequences.length > 2
      ? mergePaths(widenFields(sequences, expressions, frame), { labels, keepsApart: noFact })
      : mergePaths(sequences, { labels });
  return evaluateAll(expressions, path, frame, merge).map(({ values, path }) => ({
    value: buildObject(node, [...values], { node, path, frame }),
    path,
  }));
}

function expressionsOf(property: ts.ObjectLiteralElementLike): ts.Expression[] {
  if (ts.isSpreadAssignment(property)) return [property.expression];
  if (ts.isShorthandPropertyAssignment(property)) return [property.name];
  const key = ts.isComputedPropertyName(property.name) ? [property.name.expression] : [];
  return ts.isPropertyAssignment(property) ? [...key, property.initializer] : key;
}

/**
 * A row's flags and defaults would multiply into many objects. So a field that varies becomes
 * unknown, unless it is one of some constants, which may be statuses or addresses.
 */
function widenFields(sequences: Sequence[], nodes: ts.Expression[], frame: Frame): Sequence[] {
  const widened = nodes.slice(0, sequences[0]!.values.length).map((node, index) => {
    const options = sequences.map(({ values }) => values[index]!);
    const varies = options.some(({ content }) => content.id !== options[0]!.content.id);
    const isData = options.some((one) => one.content.kind === "unknown" || isConstant(one, true));
    if (!varies || !isData || ts.isSpreadAssignment(node.parent)) return undefined;
    return {
      ...unknown(identity.result("any of", madeAt({ node, frame })), node, options),
      options: sequences.map(({ values, path }) => ({ value: values[index]!, path })),
    };
  });
  return sequences.map(({ values, path }) => ({
    values: values.map((value, index) => widened[index] ?? value),
    path,
  }));
}

/** `queue` holds the values of the literal's expressions, in their order. */
function buildObject(node: ts.ObjectLiteralExpression, queue: Value[], at: Place): Value {
  const { path, frame } = at;
  const members = new Map<string, Value>();
  const shared = frame.shared === true;
  const inputs: Value[] = [];
  let open = shared && node.properties.length === 0;
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      inputs.push(queue.shift()!);
      open = !spreadInto(members, inputs.at(-1)!, at) || open;
      continue;
    }
    let name: string | undefined;
    if (ts.isComputedPropertyName(property.name)) {
      const { content } = queue.shift()!;
      if (content.kind === "constant") name = `${content.value}`;
    } else name = property.name.text;
    const value = ts.isFunctionLike(property)
      ? closure(property, path.locals, frame)
      : queue.shift()!;
    if (name === undefined) open = true;
    else members.set(name, value);
  }
  return { content: { kind: "object", id: madeAt(at), members, open, shared }, node, inputs };
}

/** Copies the members of `source`, and says whether all of them are known. */
function spreadInto(members: Map<string, Value>, source: Value, at: Place): boolean {
  const { content } = exportsAsObject(current(source, at.path), at);
  // `...(flag && { a })` spreads nothing when the flag is off.
  if (content.kind === "constant" || at.path.facts.get(content.id)?.truthy === false) return true;
  // `...locals` passes on what a partial sees anyway.
  if (content.kind === "native") return true;
  const isKnown = content.kind === "object" && !content.open && !content.class;
  for (const name of isKnown ? [] : members.keys()) {
    members.set(name, unknown(identity.property(content.id, name), undefined, [source]));
  }
  if (content.kind === "object") for (const entry of content.members) members.set(...entry);
  return isKnown;
}
