import { CMD_NOT_FOUND } from "../../../rules/Status";
import { testTruthy, type Branch } from "../../domain/branches";
import { recordEffect } from "../../domain/effects";
import { identity } from "../../domain/Identity";
import { mergeResults } from "../../domain/mergePaths";
import type { Call, Path, Result, Value } from "../../domain/model";
import { andThen, current, withState } from "../../domain/paths";
import {
  constant,
  isConstant,
  isNullish,
  itemsOf,
  list,
  madeAt,
  native,
} from "../../domain/values";
import { ts } from "../../program/compiler";
import { isVague, membersOf } from "../../program/types";
import { catchEndings, refuse } from "./endings";
import { privateSlot } from "./requestState";

/** `provide(find, refusal)`, whose result is a guard with the methods `get` and `find`. */
export function provide(made: Call): Result[] {
  const id = madeAt(made);
  const slot = privateSlot(id);
  const [find = constant(undefined), ownRefusal = constant(CMD_NOT_FOUND, made.node)] = made.args;
  const found = (value: Value, path: Path): Result => ({
    value: list(slot, [constant(true), value]),
    path,
  });
  const refused = (status: Value, path: Path): Result => ({
    value: list(slot, [constant(false), status]),
    path,
  });

  /** Each result is a pair: whether something was found, and that value or else the refusal. */
  function lookUp(call: Call): Result[] {
    recordEffect(call, { kind: "visitor", provider: id });
    const known = call.path.state.get(slot);
    if (known) return [{ value: known, path: call.path }];
    const { frame } = call;
    const { results, endings } = catchEndings(frame, () =>
      frame.interpreter.invoke(find, { ...call, self: undefined, args: call.args.slice(0, 1) }),
    );
    const outcomes = [
      ...endings.map(({ status, path }) => refused(status, { ...path, locals: call.path.locals })),
      ...andThen(results, (value, path) =>
        testFound(value, find, { ...call, path }).map(({ holds, path }) =>
          holds ? found(value, path) : refused(ownRefusal, path),
        ),
      ),
    ];
    return mergeResults(outcomes).map(({ value, path }) => ({
      value,
      path: withState(path, slot, value),
    }));
  }

  const method = (onFound: (value: Value) => Value, refuses: boolean) => (call: Call) =>
    andThen(lookUp(call), (pair, path) => {
      const [isFound, value] = itemsOf(pair) as [Value, Value];
      if (isConstant(isFound, true)) return [{ value: onFound(value), path }];
      return refuses ? refuse({ ...call, path }, value) : [{ value: constant(undefined), path }];
    });
  const methods = new Map([
    ["get", method((value) => value, true)],
    ["find", method((value) => value, false)],
  ]);
  const provider = native(id, {
    call: method(() => constant(true), true),
    member: (name) => {
      const call = methods.get(name);
      return call && native(identity.property(id, name), { call });
    },
  });
  return [{ value: provider, path: made.path }];
}

/** `undefined`, `null` and `false` refuse, unless the function's type allows none of them. */
function testFound(value: Value, find: Value, { path, frame }: Call): Branch[] {
  const now = current(value, path);
  if (now.content.kind !== "unknown") {
    return [{ holds: !isNullish(now) && !isConstant(now, false), path }];
  }
  const { checker } = frame.interpreter.app;
  const signature =
    find.content.kind === "function" && checker.getSignatureFromDeclaration(find.content.node);
  const type = signature && checker.getAwaitedType(signature.getReturnType());
  const { Undefined, Null, Void, BooleanLike } = ts.TypeFlags;
  const alwaysFinds =
    type &&
    !isVague(type, checker) &&
    membersOf(type).every(({ flags }) => !(flags & (Undefined | Null | Void | BooleanLike)));
  return alwaysFinds ? [{ holds: true, path }] : testTruthy(value, path);
}
