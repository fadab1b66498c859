import { ts } from "ts-morph";
import { giveType } from "../source/giveType";
import { bind } from "./bind";
import { callUnknown, requestKey } from "./calls";
import { access, evaluate } from "./evaluate";
import { member, withMember } from "./members";
import { digestOf, leave, thin, thinnedSlot } from "./paths";
import { runStatements } from "./runStatements";
import { isTruthy } from "./tests";
import { constant, keyAt, list, opaque, unknown } from "./Value";
import type { Call, Frame, Listeners, Path, Result, ShapeOf, Sources, Value, Walk } from "./Value";

/** Thrown when a walk has used up its `steps`. */
class TooComplex extends Error {}

/** Steps for one command or one page, and for one function that has no part in the request. */
const stepLimit = 150_000;
const asideLimit = 2_000;

/** Makes a walker, which goes through code along every path, with what it can know of each value. */
export function createWalk(sources: Sources, listeners: Listeners): Frame {
  const ids = new Map<ts.Node | string, number>();
  const intern = (part: ts.Node | string): number => {
    if (!ids.has(part)) ids.set(part, ids.size + 1);
    return ids.get(part)!;
  };
  const walk: Walk = {
    ...listeners,
    sources,
    statics: new Map(),
    thrown: undefined,
    steps: stepLimit,
    member,
    access,
    invoke,
    evaluate(node, path, frame) {
      if (--walk.steps < 0) throw new TooComplex();
      return evaluate(node, path, frame);
    },
    idOf: (...parts) =>
      intern(parts.map((part) => (typeof part === "object" ? `@${intern(part)}` : part)).join(" ")),
  };
  return { walk, id: 0, running: [] };
}

/** Whether a walk came to its end within the steps that one is allowed. */
export function withinLimit(walk: Walk, run: () => unknown): boolean {
  walk.steps = stepLimit;
  try {
    run();
    return true;
  } catch (error) {
    if (error instanceof TooComplex) return false;
    throw error;
  } finally {
    walk.steps = stepLimit;
  }
}

function invoke(callee: Value, call: Call): Result[] {
  const { shape } = callee;
  const { walk, running } = call.frame;
  if (shape.kind === "native" && shape.call) return shape.call(call);
  if (shape.kind !== "function" || !shape.node.body || shape.node.asteriskToken) {
    return callUnknown(callee, call);
  }
  // One more turn of a recursion shows nothing that the first has not.
  if (running.filter((node) => node === shape.node).length > 1) return opaque(call);
  if (!isAside(shape, call)) return runFunction(shape, call);

  const { steps } = walk;
  walk.steps = Math.min(steps, asideLimit);
  const allowed = walk.steps;
  try {
    return summarise(runFunction(shape, call), call);
  } catch (error) {
    if (!(error instanceof TooComplex)) throw error;
    walk.thrown?.push(call.path);
    return opaque(call);
  } finally {
    walk.steps = steps - (allowed - walk.steps);
  }
}

/** The many forms that a piece of data can take are one value to the caller. Constants stay apart. */
function summarise(all: Result[], call: Call): Result[] {
  if (all.some(({ path }) => path.slots.has(thinnedSlot))) return opaque(call);
  const results = all.map(({ value, path }) => ({ value, path: withoutScraps(path, value, call) }));
  let data = results.filter(({ value }) => value.shape.kind !== "constant");
  if (data.length <= 4) data = data.filter(({ value }) => value.shape.kind === "unknown");
  if (data.length > 1) {
    const value = unknown(keyAt(call), call.node);
    const structured = data.every(
      ({ value: { shape } }) => shape.kind === "object" || shape.kind === "list",
    );
    const path = structured
      ? isTruthy(value, call.path).find(({ holds }) => holds)?.path
      : undefined;
    results.push({ value, path: path ?? call.path });
  }
  const kept = results.filter((one) => data.length < 2 || !data.includes(one));
  return thin(kept, { marks: ({ value }) => [digestOf(value)], matters: () => false });
}

/** Forgets the changes to objects that the caller cannot reach. */
function withoutScraps(path: Path, result: Value, call: Call): Path {
  const slots = new Map(call.path.slots);
  const reached = [result, ...call.args];
  for (const value of reached) {
    for (const [slot, changed] of path.slots) {
      if (typeof slot !== "string" || slots.get(slot) === changed) continue;
      if (!digestOf(value).includes(slot.split(".")[0]!)) continue;
      slots.set(slot, changed);
      reached.push(changed);
    }
  }
  return { ...path, slots };
}

/** Whether a function has no way to the request, so that its type can stand in for it. */
function isAside({ frame, captured }: ShapeOf<"function">, { args, self }: Call): boolean {
  const harmless = ({ shape }: Value): boolean =>
    shape.kind === "object"
      ? shape.shared || (!shape.class && [...shape.members.values()].every(harmless))
      : shape.kind !== "native" && shape.kind !== "function";
  const given = [...args, self, frame.self].filter((value) => value !== undefined);
  return !frame.scope && captured.size === 0 && given.every(harmless);
}

function runFunction(callee: ShapeOf<"function">, call: Call): Result[] {
  const { node, captured } = callee;
  const { walk } = call.frame;
  const frame: Frame = {
    ...callee.frame,
    id: walk.idOf(call.frame.id, call.node, node),
    running: [...call.frame.running, node],
    shared: call.frame.shared,
    self: ts.isArrowFunction(node) ? callee.frame.self : call.self,
  };
  const outer = call.path.slots;
  // The variables of a function that has returned live on in its closures.
  const revived = [...captured].filter(([slot]) => typeof slot !== "string" && !outer.has(slot));
  let paths: Path[] = [{ ...call.path, slots: new Map([...outer, ...revived]) }];

  const parameters = node.parameters.filter((one) => one.name.getText() !== "this");
  parameters.forEach((parameter, index) => {
    const value = parameter.dotDotDotToken
      ? list(keyAt({ node: parameter, frame }), call.args.slice(index))
      : (call.args[index] ?? constant(undefined));
    walk.onArgument?.(parameter, value);
    if (value.shape.key === requestKey) typeRequest(parameter, walk.sources);
    paths = paths.flatMap((path) => bind(parameter, value, path, frame));
    if (ts.isParameterPropertyDeclaration(parameter, node) && frame.self) {
      const { self } = frame;
      paths = paths.map((path) =>
        withMember(path, self, parameter.name.text, path.slots.get(parameter)!),
      );
    }
  });

  const body = node.body!;
  const ends = ts.isBlock(body)
    ? runStatements(body.statements, paths, frame).map(({ value, path }) => ({
        value: value ?? constant(undefined, body),
        path,
      }))
    : paths.flatMap((path) => walk.evaluate(body, path, frame));
  const results = ends.map(({ value, path }) => {
    const slots = new Map(leave(path, node).slots);
    for (const [slot] of revived) slots.delete(slot);
    // A recursive call has overwritten the variables of its caller.
    if (call.frame.running.includes(node)) {
      for (const [slot, kept] of outer) if (!slots.has(slot)) slots.set(slot, kept);
    }
    return { value, path: { ...path, slots } };
  });
  return thin(results, { marks: ({ value }) => [digestOf(value)], matters: () => false });
}

/** In plain JavaScript the request has no type, and so nothing that comes from it would. */
function typeRequest(parameter: ts.ParameterDeclaration, sources: Sources): void {
  if (parameter.type || ts.getJSDocType(parameter) || !ts.isIdentifier(parameter.name)) return;
  const type = sources.libraryType("RequestHelper");
  if (type) giveType(sources.checker, parameter.parent, parameter.name.text, type);
}
