import { mayThrow } from "../../domain/effects";
import { entriesOf } from "../../domain/entriesOf";
import { identity, isPartOf } from "../../domain/Identity";
import { mergeResults } from "../../domain/mergePaths";
import type { Call, ContentOf, Result, Value } from "../../domain/model";
import { andThen, current, shareDoubt, withChange, withMember } from "../../domain/paths";
import { noteTest } from "../../domain/promises";
import { concatenate } from "../../domain/texts";
import { constant, itemsOf, list, madeAt, unknown, unknownResult } from "../../domain/values";
import { ts } from "../../program/compiler";
import { mutators, testingMethods } from "../../program/syntax";

const sorters = new Set(["sort", "toSorted"]);
const iterators = new Set([
  ..."forEach map flatMap filter some every reduce".split(" "),
  ..."find findIndex findLast findLastIndex".split(" "),
  ...sorters,
]);

/** The methods of lists, and those of sets and maps that change them. */
export function callListMethod(
  _: Value,
  method: string | undefined,
  call: Call,
): Result[] | undefined {
  const { args, path, node } = call;
  if (!call.self || method === undefined) return undefined;
  const self = current(call.self, path);
  const { content } = self;
  const callback = args[0]?.content;
  if (iterators.has(method) && callback && (callback.kind === "function" || "call" in callback)) {
    const listed = method === "forEach" ? entriesOf(self, call.frame.interpreter.app) : undefined;
    return iterate(method, listed?.entries ?? self, call, listed?.isMap);
  }
  if (method === "filter" || method === "slice") return partOf(self, call);
  if (content.kind === "list" && method === "includes") return includes(content, call);
  if (content.kind === "list" && method === "join") return join(content, call);
  if (!mutators.has(method) || (content.kind !== "list" && content.kind !== "unknown")) {
    return undefined;
  }
  const spreads = ts.isCallExpression(node) && node.arguments.some(ts.isSpreadElement);
  if (content.kind === "list" && !content.open && method === "push" && !spreads) {
    const longer = list(content.id, [...content.items, ...args]);
    return unknownResult({ ...call, path: withChange(path, content.id, longer) });
  }
  mayThrow(call);
  const facts = new Map([...path.facts].filter(([about]) => !isPartOf(about, content.id)));
  return unknownResult({ ...call, path: withMember({ ...path, facts }, self, undefined, self) });
}

/** Whether a list of constants has a constant. */
function includes(
  { items, open }: ContentOf<"list">,
  { args, node, path }: Call,
): Result[] | undefined {
  const isKnown = [...items, ...args].every(({ content }) => content.kind === "constant");
  if (open || args.length !== 1 || !isKnown) return undefined;
  const found = items.some(({ content }) => content.id === args[0]!.content.id);
  return [{ value: constant(found, node), path }];
}

function join({ items, open, other }: ContentOf<"list">, call: Call): Result[] | undefined {
  const all = other ? [...items, other, other] : items;
  // The texts that `map` has made from a list of any length stand for all that it would make.
  if (open && (all.length === 0 || all.some(({ content }) => content.kind !== "text"))) {
    return undefined;
  }
  const glue = call.args[0] ?? constant(",");
  const parts = all.flatMap((item, index) => (index > 0 ? [glue, item] : [item]));
  return [{ value: concatenate(parts, call.node), path: call.path }];
}

function iterate(method: string, source: Value, call: Call, isMap = false): Result[] {
  const { node, frame } = call;
  const { content } = source;
  const id = madeAt(call);
  const listed = content.kind === "list" && !sorters.has(method) ? content : undefined;
  const open = listed?.open ?? true;
  const anyItem = { ...unknown(identity.answer(id, "[]"), undefined, [source]), list: source };
  const items = [...(listed?.items ?? []), ...(open ? [listed?.other ?? anyItem] : [])];

  let results: Result[] = [{ value: list(id, [], open), path: call.path }];
  items.forEach((item, index) => {
    const inner = { ...frame, id: identity.nth(id, index) };
    const other = unknown(inner.id);
    const [key = other, entry = other] = itemsOf(item);
    const args = method === "reduce" ? [other, item] : isMap ? [entry, key] : [item, other, source];
    const longer = andThen(results, (made, path) =>
      frame.interpreter.invoke(call.args[0]!, { node, frame: inner, path, args }).map((end) => {
        if (testingMethods.has(method)) noteTest(end.value, call);
        const items = method === "map" ? [...itemsOf(made), end.value] : [];
        return { value: list(id, items, open), path: end.path };
      }),
    );
    // An open list stands for any number of such items, none included.
    const skipped = results.map((one) => ({ ...one, value: (longer[0] ?? one).value }));
    results = mergeResults(open ? shareDoubt([...longer, ...skipped]) : longer);
  });
  if (method === "map") return results;
  return andThen(results, (_, path) => {
    const part = method === "filter" ? partOf(source, { ...call, path }) : undefined;
    return part ?? unknownResult({ ...call, path });
  });
}

/** What is known of each item of a list of any length holds for each item of a part of it. */
function partOf({ content }: Value, call: Call): Result[] | undefined {
  if (content.kind !== "list" || !content.other || content.items.length > 0) return undefined;
  return [
    { value: { content: { ...content, id: madeAt(call) }, node: call.node }, path: call.path },
  ];
}
