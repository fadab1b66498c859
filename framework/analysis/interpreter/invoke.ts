import { pathsWhere, testTruthy } from "../domain/branches";
import { mayThrow, recordGap } from "../domain/effects";
import { flatMap } from "../domain/flatMap";
import { identity, isPartOf, type Identity } from "../domain/Identity";
import { mergeResults } from "../domain/mergePaths";
import type { Call, ContentOf, Frame, Path, Result, Value } from "../domain/model";
import { isDeclaredIn, keepLocals, mayHoldAnything, pathWith } from "../domain/paths";
import { sampled, withMember } from "../domain/paths";
import { constant, list, madeAt, partsOf, unknownResult } from "../domain/values";
import { ts } from "../program/compiler";
import { declaredName, isAsync } from "../program/syntax";
import { bind } from "./bind";
import { stepsForHelper, stepsForLongHelper, withinBudget } from "./budget";
import { callUnknown, holdsRequest } from "./callUnknown";
import { runStatements } from "./runStatements";

type Callee = ContentOf<"function">;

/** Every way in which a call can return. */
export function invoke(callee: Value, call: Call): Result[] {
  const { content } = callee;
  if (content.kind === "native" && content.call) return content.call(call);
  if (content.kind !== "function" || !content.node.body || content.node.asteriskToken) {
    return callUnknown(callee, call);
  }
  if (call.frame.running.filter((node) => node === content.node).length > 1) {
    return stopRecursion(call);
  }
  const run = cannotReachRequest(content, call) ? runHelper : runFunction;
  const results = run(content, call);
  if (!isAsync(content.node)) return results;
  return results.map(({ value, path }) => ({ value: { ...value, pending: true }, path }));
}

/** Ends a recursion after two levels. If it has the request, deeper levels may save any variable. */
function stopRecursion(call: Call): Result[] {
  if (!call.args.some((arg) => holdsRequest(arg, call.path))) return unknownResult(call);
  recordGap(call, "This recursion is followed twice, so what it saves later is unchecked.");
  return unknownResult({ ...call, path: mayHoldAnything.put(call.path) });
}

/** Whether a function can save no variable, so that its type can stand in for its result. */
function cannotReachRequest({ frame, captured }: Callee, { args, self }: Call): boolean {
  const isPlainData = (value: Value): boolean => {
    const { content } = value;
    if (content.kind !== "object") return content.kind !== "native" && content.kind !== "function";
    return content.shared || (!content.class && partsOf(value).every(isPlainData));
  };
  const given = [...args, self, frame.self].filter((value) => value !== undefined);
  return !frame.scope && captured.size === 0 && given.every(isPlainData);
}

function runHelper(callee: Callee, call: Call): Result[] {
  const { walk } = call.frame.interpreter;
  const thrownBefore = walk.thrown?.length ?? 0;
  const steps = walk.longCalls.has(call.node) ? stepsForLongHelper : stepsForHelper;
  const results = withinBudget(walk, steps, () => runFunction(callee, call));
  // The function has saved nothing, so all its throws look alike to a `catch`, and one is enough.
  if (walk.thrown?.splice(thrownBefore).length) mayThrow(call);
  if (!results) {
    walk.longCalls.add(call.node);
    const name = declaredName(callee.node) ?? "This function";
    const message = `${name} has too many paths to follow, so only its type is used.`;
    recordGap({ ...call, node: callee.node }, message);
    mayThrow(call);
    return unknownResult(call);
  }
  // A sample of its paths has been through all of its code, but may lack some of its results.
  if (results.some(({ path }) => sampled.isOn(path))) return unknownResult(call);
  const made = call.self && ts.isConstructorDeclaration(callee.node) ? [call.self] : [];
  const tidy = results.map(({ value, path }) => ({
    value,
    path: keepReachableChanges(path, [value, ...made, ...call.args], call.path),
  }));
  return mergeResults(joinData(tidy, call));
}

/** The many forms that a piece of data can take are one value to the caller. Constants and queries stay apart. */
function joinData(results: Result[], call: Call): Result[] {
  let data = results.filter(({ value }) => !["constant", "native"].includes(value.content.kind));
  if (data.length <= 4) data = data.filter(({ value }) => value.content.kind === "unknown");
  if (data.length < 2) return results;
  const [{ value }] = unknownResult(call) as [Result];
  const isPresent = data.every(({ value }) => ["object", "list"].includes(value.content.kind));
  const [path = call.path] = isPresent ? pathsWhere(true, testTruthy(value, call.path)) : [];
  return [
    ...results.filter((result) => !data.includes(result)),
    { value: { ...value, options: data }, path },
  ];
}

/** Forgets the changes to objects that the caller cannot reach from these values. */
function keepReachableChanges(path: Path, roots: readonly Value[], before: Path): Path {
  if (path.changes === before.changes) return path;
  const changes = new Map(before.changes);
  const reached = new Set(roots);
  const isOf = (changed: Identity, { content }: Value): boolean =>
    changed === content.id || isPartOf(changed, content.id);
  for (const value of reached) {
    for (const part of partsOf(value)) reached.add(part);
    for (const [changed, now] of path.changes) {
      if (changes.get(changed) === now || !isOf(changed, value)) continue;
      changes.set(changed, now);
      reached.add(now);
    }
  }
  return pathWith(path, { changes });
}

function runFunction(callee: Callee, call: Call): Result[] {
  const { node, captured } = callee;
  const { interpreter } = call.frame;
  interpreter.walk.entered.add(node);
  const frame: Frame = {
    interpreter,
    id: identity.made(node, madeAt(call)),
    running: [...call.frame.running, node],
    shared: call.frame.shared,
    self: ts.isArrowFunction(node) ? callee.frame.self : call.self,
    home: callee.frame.home,
    scope: callee.frame.scope,
  };
  const outer = call.path.locals;
  // The variables of a function that has returned live on in its closures.
  const hasAll = captured === outer || [...captured.keys()].every((one) => outer.has(one));
  const locals = hasAll ? outer : new Map([...captured, ...outer]);
  const paths = bindArguments(node, call.args, pathWith(call.path, { locals }), frame);

  const body = node.body!;
  const ends = ts.isBlock(body)
    ? runStatements(body.statements, paths, frame).map(({ value, path }) => ({
        value: value ?? constant(undefined, body),
        path,
      }))
    : flatMap(paths, (path) => interpreter.evaluate(body, path, frame));

  // A recursive call has overwritten the variables of its caller, which are put back.
  const callers = [...outer.keys()]
    .filter((declaration) => isDeclaredIn(declaration, node))
    .map((declaration) => [declaration, outer.get(declaration)!] as const);
  const isOuter = (declaration: ts.Node): boolean =>
    outer.has(declaration) || !(captured.has(declaration) || isDeclaredIn(declaration, node));
  return mergeResults(
    ends.map(({ value, path }) => {
      const left = keepLocals(path, isOuter, outer);
      if (callers.length === 0) return { value, path: left };
      return { value, path: pathWith(left, { locals: new Map([...left.locals, ...callers]) }) };
    }),
  );
}

function bindArguments(
  node: ts.FunctionLikeDeclaration,
  args: readonly Value[],
  path: Path,
  frame: Frame,
): Path[] {
  const { self, interpreter } = frame;
  let paths = [path];
  const parameters = node.parameters.filter((parameter) => declaredName(parameter) !== "this");
  parameters.forEach((parameter, index) => {
    const value = parameter.dotDotDotToken
      ? list(madeAt({ node: parameter, frame }), args.slice(index))
      : (args[index] ?? constant(undefined));
    interpreter.walk.observer.onArgument?.(parameter, value);
    paths = flatMap(paths, (path) => bind(parameter, value, path, frame));
    if (self && ts.isParameterPropertyDeclaration(parameter, node)) {
      const { text } = parameter.name;
      paths = paths.map((path) => withMember(path, self, text, path.locals.get(parameter)!));
    }
  });
  return paths;
}
