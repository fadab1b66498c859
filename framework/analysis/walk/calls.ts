import { ts } from "ts-morph";
import { callBuiltIn } from "./callBuiltIn";
import { evaluateAll, spread } from "./literals";
import { lineageOf, withMember } from "./members";
import { closure, evaluateSymbol } from "./names";
import { current, escapedSlot, start, then, thin, withSlot } from "./paths";
import { constant, isNullish, keyAt, opaque, through, unknown } from "./Value";
import type { Call, Frame, Path, Result, Value } from "./Value";

export const requestKey = "request";

export function evaluateCall(node: ts.CallExpression, path: Path, frame: Frame): Result[] {
  const { walk } = frame;
  const target = node.expression;
  const [specifier] = node.arguments;
  if (
    specifier &&
    /^(require|import)$/.test(ts.isIdentifier(target) ? target.text : kindOf(target))
  ) {
    const symbol = walk.sources.checker.getSymbolAtLocation(specifier);
    const whole = symbol?.exports?.get(ts.InternalSymbolName.ExportEquals) ?? symbol;
    return whole ? evaluateSymbol(whole, { node, path, frame }) : opaque({ node, path, frame });
  }

  const proceed = (callee: Value, self: Value | undefined, path: Path): Result[] => {
    if (ts.isOptionalChain(node) && isNullish(callee)) {
      return [{ value: constant(undefined, node), path }];
    }
    return evaluateAll(node.arguments, path, frame).flatMap((sequence) => {
      const args = spread(node.arguments, sequence).items;
      const call = { node, args, self, path: sequence.path, frame };
      const results =
        target.kind === ts.SyntaxKind.SuperKeyword
          ? construct(frame.home && lineageOf(frame.home)[1], { ...call, self: frame.self })
          : walk.invoke(callee, call);
      return then(results, (value, path) => [{ value: through(value, node), path }]);
    });
  };
  const isMethod = ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target);
  if (!isMethod || target.expression.kind === ts.SyntaxKind.SuperKeyword) {
    const self = isMethod ? frame.self : undefined;
    return then(walk.evaluate(target, path, frame), (callee, path) => proceed(callee, self, path));
  }
  return then(walk.evaluate(target.expression, path, frame), (self, path) =>
    then(walk.access(self, target, path, frame), (callee, path) => proceed(callee, self, path)),
  );
}

function kindOf(node: ts.Node): string {
  return ts.tokenToString(node.kind) ?? "";
}

export function evaluateNew(node: ts.NewExpression, path: Path, frame: Frame): Result[] {
  const nodes = [node.expression, ...(node.arguments ?? [])];
  return evaluateAll(nodes, path, frame).flatMap((sequence) => {
    const [type, ...args] = spread(nodes, sequence).items as [Value, ...Value[]];
    const call = { node, args, path: sequence.path, frame };
    return type.shape.kind === "class" ? instantiate(type, call) : callUnknown(type, call);
  });
}

export function instantiate(type: Value, call: Call): Result[] {
  const self = instanceOf(type, keyAt(call), call.frame.shared === true);
  const value = { ...self, node: call.node };
  return then(construct(type, { ...call, self }), (_, path) => [{ value, path }]);
}

/** An instance whose constructor has not been walked. */
export function instanceOf(type: Value, key: string, shared: boolean): Value {
  return { shape: { kind: "object", key, members: new Map(), open: false, shared, class: type } };
}

function construct(type: Value | undefined, call: Call): Result[] {
  for (const home of type ? lineageOf(type) : []) {
    if (home.shape.kind !== "class") break;
    const node = home.shape.node.members.filter(ts.isConstructorDeclaration).find((c) => c.body);
    if (!node) continue;
    const path = { ...start, slots: home.shape.captured };
    return call.frame.walk.invoke(closure(node, path, { ...home.shape.frame, home }), call);
  }
  return [{ value: constant(undefined), path: call.path }];
}

/** A call of something whose body is not at hand. */
export function callUnknown(callee: Value, call: Call): Result[] {
  const { node, frame } = call;
  const { walk } = frame;
  const target = ts.isCallExpression(node) ? node.expression : node;
  const name = ts.isPropertyAccessExpression(target) ? target.name.text : callee.shape.key;
  const builtIn = callBuiltIn(callee, name, call);
  if (builtIn) return builtIn;

  let { path } = call;
  if (
    call.args.some((arg) => holdsRequest(arg, path)) &&
    !/^(console|request)\./.test(callee.shape.key)
  ) {
    const body = bodyByType(call);
    if (body) return walk.invoke(body, call);
    path = withSlot(path, escapedSlot, unknown(escapedSlot, node));
  }
  // An empty list or object is handed over to be filled.
  for (const arg of call.args) {
    const { shape } = current(arg, path);
    const empty =
      shape.kind === "list"
        ? shape.items.length === 0
        : shape.kind === "object" && !shape.class && shape.members.size === 0;
    if (empty && arg.from) path = withMember(path, arg, undefined, arg);
  }
  walk.onUnknownCall?.(name, call);
  walk.thrown?.push(path);
  if (frame.shared) return opaque({ node, path, frame });

  // A transaction, a lock, a timer: whatever is given a function is taken to call it once.
  let results = opaque({ node, path, frame });
  for (const callback of call.args.filter(({ shape }) => shape.kind === "function")) {
    results = then(results, (value, path) => {
      const args = [0, 1, 2].map((index) => unknown(`${keyAt(call)}.(${index})`));
      const ends = walk.invoke(callback, { node, args, path, frame });
      if (ends.length === 0) return [{ value, path }];
      if (/^(execute|transaction)$/.test(name)) return ends;
      // It may be a listener that is never called. What it would save is still given the benefit of the doubt.
      const saved = [...ends[0]!.path.slots].filter(
        ([slot]) => typeof slot === "string" && slot[0] !== "#",
      );
      const uncalled = { ...path, slots: new Map([...path.slots, ...saved]) };
      const paths = [...ends, { path: uncalled }].map((end) => ({ value, path: end.path }));
      return thin(paths, { matters: () => false });
    });
  }
  return results;
}

function holdsRequest(value: Value, path: Path): boolean {
  const { shape } = current(value, path);
  const parts =
    shape.kind === "object"
      ? [...shape.members.values()]
      : shape.kind === "list"
        ? shape.items
        : [];
  // A function in an object, such as a proxy's trap, is called in ways that cannot be followed.
  const saves = ({ shape }: Value): boolean =>
    shape.kind === "function" && shape.node.getText().includes("saveVar");
  return [value, ...parts].some((part) => part.shape.key === requestKey) || parts.some(saves);
}

/** The method that the receiver's declared type names, if it is the app's. */
function bodyByType({ node, frame }: Call): Value | undefined {
  const { sources } = frame.walk;
  if (!ts.isCallExpression(node) || sources.originOf(node) !== "app") return undefined;
  const found = sources.checker.getResolvedSignature(node)?.declaration;
  if (!found || !ts.isMethodDeclaration(found) || !found.body) return undefined;
  if (sources.originOf(found) !== "app" || frame.running.includes(found)) return undefined;
  return closure(found, start, { walk: frame.walk, id: 0, running: [] });
}
