import { ts } from "ts-morph";
import { withMember } from "./members";
import { asObject } from "./names";
import { current, digestOf, shareDoubt, then, thin, withSlot } from "./paths";
import { isTruthy } from "./tests";
import { concatenate, textOf } from "./texts";
import { constant, keyAt, list, opaque, stringOf, unknown } from "./Value";
import type { Call, Path, Result, Value } from "./Value";

export const mutators = /^(push|unshift|splice|pop|shift|set|add|delete|clear)$/;
const iterators =
  /^(forEach|map|flatMap|filter|some|every|find(Last)?(Index)?|reduce|sort|toSorted)$/;

/** The parts of the language that everyday code passes its values through. */
export function callBuiltIn(callee: Value, name: string, call: Call): Result[] | undefined {
  const { args, path, node, frame } = call;
  const first = current(args[0] ?? constant(undefined), path);
  const give = (value: Value): Result[] => [{ value, path }];
  const key = keyAt(call);

  switch (callee.shape.key) {
    case "Promise.resolve":
    case "Object.freeze":
      return give(first);
    case "Promise.all": {
      if (first.shape.kind !== "list") return give(awaited(first));
      const { items, open } = first.shape;
      return give({ ...list(key, items.map(awaited), open), node });
    }
    case "String":
      return give(
        first.shape.kind === "constant" ? constant(`${first.shape.value}`) : unknown(key),
      );
    case "encodeURI":
    case "encodeURIComponent": {
      const text = stringOf(first);
      return text !== undefined && /^[\w.-]*$/.test(text) ? give(first) : undefined;
    }
    case "assert":
    case "assert.ok":
      frame.walk.thrown?.push(path);
      return isTruthy(first, path).flatMap((one) => (one.holds ? opaque({ ...call, ...one }) : []));
    case "Array.isArray":
    case "Number.isFinite":
    case "Number.isInteger":
    case "Number.isNaN":
    case "isNaN":
      return give(unknown(`${callee.shape.key}(${first.shape.key})`));
    case "Boolean":
      return isTruthy(first, path).map((one) => ({ value: constant(one.holds), path: one.path }));
    case "Object.assign":
      return [{ value: first, path: args.slice(1).reduce((p, one) => copy(one, first, p), path) }];
    case "Object.keys":
    case "Object.values":
    case "Object.entries": {
      const { shape } = asObject(first, call);
      if (shape.kind !== "object" || shape.class) return opaque(call);
      const items = [...shape.members].map(([label, value]) => {
        if (name === "entries") return list(`${key}.${label}`, [constant(label), value]);
        return name === "keys" ? constant(label) : value;
      });
      return give(list(key, items, shape.open));
    }
  }

  if (!call.self) return undefined;
  const self = current(call.self, path);
  const { shape } = self;
  const callable = shape.kind === "function" || (shape.kind === "native" && shape.call);
  if (callable && name === "call") {
    return frame.walk.invoke(self, { ...call, self: first, args: args.slice(1) });
  }
  if (callable && name === "apply" && args[1]?.shape.kind === "list") {
    return frame.walk.invoke(self, { ...call, self: first, args: args[1].shape.items });
  }
  if (callable && name === "bind") {
    const bound = (later: Call): Result[] =>
      frame.walk.invoke(self, { ...later, self: first, args: [...args.slice(1), ...later.args] });
    return give({ shape: { kind: "native", key, call: bound } });
  }
  if (name === "then" || name === "catch" || name === "finally") return settle(name, self, call);
  if (iterators.test(name) && first.shape.kind === "function") return iterate(name, self, call);
  const spreads = ts.isCallExpression(node) && node.arguments.some(ts.isSpreadElement);
  if (shape.kind === "list" && !shape.open && name === "push" && !spreads) {
    const longer = list(shape.key, [...shape.items, ...args]);
    return opaque({ ...call, path: withSlot(path, shape.key, longer) });
  }
  if (shape.kind === "list" && name === "join" && (shape.items.length > 0 || !shape.open)) {
    const glue = args[0] ?? constant(",");
    const parts = shape.items.flatMap((item, index) => (index > 0 ? [glue, item] : [item]));
    const exact = !shape.open || shape.items.every((item) => item.shape.kind === "text");
    return exact ? give(concatenate(parts, node, frame)) : opaque(call);
  }
  if (mutators.test(name) && (shape.kind === "list" || shape.kind === "unknown")) {
    frame.walk.thrown?.push(path);
    const facts = new Map([...path.facts].filter(([one]) => !one.startsWith(`${shape.key}.`)));
    return opaque({ ...call, path: withMember({ ...path, facts }, self, undefined, first) });
  }
  if (name === "repeat" && stringOf(self) !== undefined) {
    return give({ shape: { kind: "text", key, text: textOf(self, node) } });
  }
  // Asking the same thing twice gives the same answer, so a test of one holds for the other.
  const asks = /^(get|has|includes|startsWith|endsWith|trim|to(Lower|Upper)Case)$/.test(name);
  if (asks && args.every((arg) => arg.shape.kind === "constant")) {
    const text = stringOf(self);
    if (text !== undefined && name === "toLowerCase") return give(constant(text.toLowerCase()));
    frame.walk.thrown?.push(path);
    return give(unknown(`${shape.key}.${name}(${args.map(digestOf).join()})`));
  }
  return undefined;
}

function copy(source: Value, target: Value, path: Path): Path {
  const { shape } = current(source, path);
  if (shape.kind !== "object" || shape.open) return withMember(path, target, undefined, source);
  return [...shape.members].reduce((p, [name, value]) => withMember(p, target, name, value), path);
}

function awaited(promise: Value): Value {
  return { ...promise, awaited: true };
}

/** A promise is walked as the value it gives. */
function settle(name: string, promise: Value, call: Call): Result[] {
  const { path, frame, node } = call;
  const run = (callback: Value | undefined, value: Value, path: Path): Result[] =>
    callback ? frame.walk.invoke(callback, { node, frame, path, args: [value] }) : [];
  const [first, second] = call.args;
  const reason = unknown(`${keyAt(call)}.reason`);
  if (name === "then") return [...run(first, awaited(promise), path), ...run(second, reason, path)];
  if (name === "finally")
    return run(first, reason, path).map((end) => ({ ...end, value: promise }));
  const failed = run(first, reason, path);
  return [{ value: promise, path }, ...failed];
}

function iterate(name: string, source: Value, call: Call): Result[] {
  const { node, frame } = call;
  const { shape } = source;
  const key = keyAt(call);
  const some = shape.kind === "list" && !/^(sort|toSorted)$/.test(name) ? shape.items : undefined;
  const known = some && shape.kind === "list" && !shape.open;
  const items = known ? some : [...(some ?? []), { ...unknown(`${key}.[]`), list: source }];
  let results: Result[] = [{ value: list(key, [], !known), path: call.path }];
  items.forEach((item, index) => {
    const inner = { ...frame, id: frame.walk.idOf(frame.id, node, index) };
    const other = unknown(`${key}.(${index})`);
    const args = name === "reduce" ? [other, item] : [item, other, source];
    const longer = then(results, ({ shape }, path) =>
      frame.walk.invoke(call.args[0]!, { node, frame: inner, path, args }).map((end) => {
        const before = shape.kind === "list" ? shape.items : [];
        return { ...end, value: list(key, name === "map" ? [...before, end.value] : [], !known) };
      }),
    );
    // An open list stands for any number of such items, none included.
    const skipped = results.map((one) => ({ ...one, value: (longer[0] ?? one).value }));
    results = thin(known ? longer : shareDoubt([...longer, ...skipped]), {
      marks: ({ value }) => [digestOf(value)],
      matters: () => false,
    });
  });
  return name === "map" ? results : results.map(({ path }) => ({ value: unknown(key), path }));
}
