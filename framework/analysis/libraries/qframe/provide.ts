import { ts } from "ts-morph";
import { CMD_NOT_FOUND } from "../../../rules/Status";
import { testTruthy } from "../../domain/branches";
import { identity } from "../../domain/Identity";
import { mergeResults } from "../../domain/mergePaths";
import type { Call, Path, Result, Value } from "../../domain/model";
import { andThen, current, withState } from "../../domain/paths";
import { typeOf } from "../../domain/typeOf";
import {
  constant,
  isConstant,
  isNullish,
  itemsOf,
  list,
  madeAt,
  native,
} from "../../domain/values";
import { membersOf } from "../../program/types";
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
    const known = call.path.state.get(slot);
    if (known) return [{ value: known, path: call.path }];
    const { frame } = call;
    const { results, endings } = catchEndings(frame, () =>
      frame.interpreter.invoke(find, { ...call, self: undefined, args: call.args.slice(0, 1) }),
    );
    const outcomes = [
      ...endings.map(({ status, path }) => refused(status, { ...path, locals: call.path.locals })),
      ...andThen(results, (value, path) =>
        testFound(value, { ...call, path }).map(({ holds, path }) =>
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

/** `undefined`, `null` and `false` refuse. A value whose type allows none of them is found. */
function testFound(value: Value, { path, frame }: Call): { holds: boolean; path: Path }[] {
  const now = current(value, path);
  if (now.content.kind !== "unknown") {
    return [{ holds: !isNullish(now) && !isConstant(now, false), path }];
  }
  const { Undefined, Null, Void, BooleanLike } = ts.TypeFlags;
  const type = typeOf({ ...value, awaited: true }, frame.interpreter.app)?.type;
  const mayRefuse =
    !type || membersOf(type).some(({ flags }) => flags & (Undefined | Null | Void | BooleanLike));
  return mayRefuse ? testTruthy(value, path) : [{ holds: true, path }];
}
