import { mayThrow, recordEffect } from "../domain/effects";
import { identity } from "../domain/Identity";
import { mergeStates } from "../domain/mergePaths";
import type { Call, Path, Result, Value } from "../domain/model";
import { andThen, current, emptyPath, mayHoldAnything, requestIdentity } from "../domain/paths";
import { withMember } from "../domain/paths";
import { madeAt, partsOf, unknown, unknownResult } from "../domain/values";
import { ts } from "../program/compiler";
import { contains, methodCalledBy } from "../program/syntax";
import { closure } from "./names";

/** A call of something whose body is not at hand. */
export function callUnknown(callee: Value, call: Call): Result[] {
  const { interpreter, shared } = call.frame;
  const method = methodCalledBy(call.node);
  const known = interpreter.libraries.call(callee, method, call);
  if (known) return known;

  let { path } = call;
  if (call.args.some((arg) => holdsRequest(arg, path))) {
    const body = bodyByType(call);
    if (body) return interpreter.invoke(body, call);
    path = mayHoldAnything.put(path);
  }
  for (const arg of call.args) {
    if (isThereToBeFilled(arg, path)) path = withMember(path, arg, undefined, arg);
  }
  const done = { ...call, path };
  mayThrow(done);
  if (shared) {
    if (method) recordEffect(done, { kind: "setup", method, call: done });
    return unknownResult(done);
  }
  return call.args
    .filter(({ content }) => content.kind === "function" || "call" in content)
    .reduce(
      (results, callback) =>
        andThen(results, (value, path) =>
          maybeCall(callback, { ...call, path }).map((path) => ({ value, path })),
        ),
      unknownResult(done),
    );
}

/** Calls a function that a library was given, with arguments of which nothing is known. */
export function callBack(callback: Value, { node, path, frame }: Call): Result[] {
  const args = [0, 1, 2].map((index) => unknown(identity.nth(madeAt({ node, frame }), index)));
  return frame.interpreter.invoke(callback, { node, args, path, frame });
}

/** A callback may be a listener that is never called. What it would save still counts as saved. */
function maybeCall(callback: Value, call: Call): Path[] {
  const ends = callBack(callback, call);
  if (!ends[0]) return [call.path];
  const uncalled = { ...ends[0].path, locals: call.path.locals, changes: call.path.changes };
  return mergeStates<{ path: Path }>([...ends, { path: uncalled }]).map(({ path }) => path);
}

function isThereToBeFilled(arg: Value, path: Path): boolean {
  const { content } = current(arg, path);
  const isContainer = content.kind === "list" || (content.kind === "object" && !content.class);
  return isContainer && arg.from !== undefined && partsOf({ content }).length === 0;
}

/** Whether code that is given this value could save a variable. */
export function holdsRequest(value: Value, path: Path): boolean {
  const parts = partsOf(current(value, path));
  // A function in an object, such as a proxy's trap, is called in ways that cannot be followed.
  const saves = ({ content }: Value): boolean =>
    content.kind === "function" &&
    contains(content.node, (node) => methodCalledBy(node) === "saveVar");
  return (
    [value, ...parts].some(({ content }) => content.id === requestIdentity) || parts.some(saves)
  );
}

/** The method that the receiver's declared type names, if it is the app's. */
function bodyByType({ node, frame }: Call): Value | undefined {
  const { interpreter } = frame;
  const { app } = interpreter;
  if (!ts.isCallExpression(node) || app.ownerOf(node) !== "app") return undefined;
  const found = app.checker.getResolvedSignature(node)?.declaration;
  if (!found || !ts.isMethodDeclaration(found) || !found.body) return undefined;
  if (app.ownerOf(found) !== "app" || frame.running.includes(found)) return undefined;
  return closure(found, emptyPath.locals, { interpreter, id: undefined, running: [] });
}
