import { choicesOf, pathsWhere, testEqual } from "../domain/branches";
import { identity } from "../domain/Identity";
import type { Frame, Path, Place, Result, Value } from "../domain/model";
import { andThen, current } from "../domain/paths";
import { constant, isNullish, unknown } from "../domain/values";
import { ts } from "../program/compiler";

/** `owner.name` or `owner[key]`, with the owner already worked out. */
export function access(
  owner: Value,
  node: ts.AccessExpression,
  path: Path,
  frame: Frame,
): Result[] {
  const { interpreter } = frame;
  if (ts.isOptionalChain(node) && isNullish(owner)) {
    return [{ value: constant(undefined, node), path }];
  }
  interpreter.walk.observer.onRead?.(owner, { node, path, frame });
  if (ts.isPropertyAccessExpression(node)) {
    return interpreter.member(owner, node.name.text, { node, path, frame });
  }
  return andThen(interpreter.evaluate(node.argumentExpression, path, frame), (key, path) =>
    lookUp(owner, key, { node, path, frame }),
  );
}

function lookUp(owner: Value, key: Value, at: Place): Result[] {
  const { frame, path, node } = at;
  const { interpreter } = frame;
  const { content } = current(owner, path);
  if (key.content.kind === "constant") return interpreter.member(owner, `${key.content.value}`, at);
  const id = identity.answer(content.id, "[]", key.content.id);
  const anyEntry = [{ value: unknown(id, node, [owner]), path }];
  if (content.kind !== "object" || content.open) return anyEntry;

  // This is a table of statuses or handlers, so each entry that the key can name is followed.
  const choices = choicesOf(key, path, frame);
  if (!choices && (content.class || content.members.size === 0)) return anyEntry;
  const entries = (choices ?? [...content.members.keys()]).flatMap((name) =>
    pathsWhere(true, testEqual(key, constant(name), path, frame)).flatMap((path) =>
      interpreter.member(owner, `${name}`, { ...at, path }),
    ),
  );
  const expectsMiss = ts.isBinaryExpression(node.parent) || ts.isVariableDeclaration(node.parent);
  return choices || !expectsMiss ? entries : [...entries, { value: constant(undefined), path }];
}
