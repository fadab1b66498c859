import { testTruthy } from "../../domain/branches";
import { identity, libraryNameOf } from "../../domain/Identity";
import type { Call, Path, Result, Value } from "../../domain/model";
import { current, withMember } from "../../domain/paths";
import { awaited, noteTest } from "../../domain/promises";
import { markup } from "../../domain/texts";
import { constant, list, madeAt, stringOf, unknown, unknownResult } from "../../domain/values";
import { exportsAsObject } from "../../interpreter/names";

/** The global functions that everyday code passes its values through. */
export function callGlobal(callee: Value, _: unknown, call: Call): Result[] | undefined {
  const name = libraryNameOf(callee.content.id);
  if (name === undefined) return undefined;
  const { args, path, node } = call;
  const first = current(args[0] ?? constant(undefined), path);
  const { content } = first;
  const give = (value: Value): Result[] => [{ value, path }];

  switch (name) {
    case "Promise.resolve":
    case "Object.freeze":
      return give(first);
    case "Promise.all":
      if (content.kind !== "list") return give(awaited(first));
      return give({ ...list(madeAt(call), content.items.map(awaited), content.open), node });
    case "String":
      return content.kind === "constant" ? give(constant(`${content.value}`)) : unknownResult(call);
    case "encodeURI":
    case "encodeURIComponent": {
      const text = stringOf(first);
      if (text !== undefined && encodeURIComponent(text.toWellFormed()) === text)
        return give(first);
      // The result has no angle bracket and no double quote.
      const encoded = markup(madeAt(call), { kind: "hole", node, value: first, raw: true });
      return give({ ...encoded, inputs: [first] });
    }
    case "Array.isArray":
    case "Number.isFinite":
    case "Number.isInteger":
    case "Number.isNaN":
    case "isNaN":
      return give(unknown(identity.result(name, content.id), undefined, [first]));
    case "Boolean":
      return testTruthy(noteTest(first, call), path).map(({ holds, path }) => ({
        value: constant(holds),
        path,
      }));
    case "Object.assign":
      return [
        { value: first, path: args.slice(1).reduce((on, one) => copy(one, first, on), path) },
      ];
    case "Object.keys":
      return listMembers(first, call, (label) => constant(label));
    case "Object.values":
      return listMembers(first, call, (_, value) => value);
    case "Object.entries":
      return listMembers(first, call, (label, value) =>
        list(identity.property(madeAt(call), label), [constant(label), value]),
      );
    default:
      return undefined;
  }
}

function listMembers(
  source: Value,
  call: Call,
  itemOf: (label: string, value: Value) => Value,
): Result[] {
  const { content } = exportsAsObject(source, call);
  if (content.kind !== "object" || content.class) return unknownResult(call);
  const items = [...content.members].map((entry) => itemOf(...entry));
  return [{ value: list(madeAt(call), items, content.open), path: call.path }];
}

function copy(source: Value, target: Value, path: Path): Path {
  const { content } = current(source, path);
  if (content.kind !== "object" || content.open) return withMember(path, target, undefined, source);
  return [...content.members].reduce(
    (on, [name, value]) => withMember(on, target, name, value),
    path,
  );
}
