import { mayThrow } from "../../domain/effects";
import { identity } from "../../domain/Identity";
import type { Call, Result, Value } from "../../domain/model";
import { regExpOf } from "../../domain/origin";
import { current } from "../../domain/paths";
import { markup, textOf, unescapedPartsOf } from "../../domain/texts";
import { constant, madeAt, stringOf, unknown } from "../../domain/values";

/** Asking one of these twice gives the same answer, so a test of one call holds for the other. */
const questions = new Set(
  "get has includes startsWith endsWith trim toLowerCase toUpperCase".split(" "),
);
const trimmers = new Set("trim trimStart trimEnd slice substring toString".split(" "));

/** The methods of strings. What matters most is whether their result is still safe as HTML. */
export function callStringMethod(
  _: Value,
  method: string | undefined,
  call: Call,
): Result[] | undefined {
  const { args, path, node } = call;
  if (!call.self || method === undefined) return undefined;
  const self = current(call.self, path);
  const give = (value: Value): Result[] => [{ value, path }];
  const known = stringOf(self);
  const isSafe = (self.content.kind === "text" || known !== undefined) && isEscaped(self);
  const safeText = (): Value => ({
    ...markup(madeAt(call), { kind: "hole", node, value: self, raw: true }),
    inputs: [self, ...args],
  });

  if (known !== undefined && method === "toLowerCase") return give(constant(known.toLowerCase()));
  if (known !== undefined && method === "repeat") {
    return give({ content: { kind: "text", id: madeAt(call), text: textOf(self, node) } });
  }
  if ((method === "replace" || method === "replaceAll") && args[1]) {
    if ((isSafe && isEscaped(args[1])) || removesTags(method, args[0]!, args[1])) {
      return give(safeText());
    }
  }
  if (isSafe && self.content.kind === "text") {
    if (trimmers.has(method)) return give(safeText());
    if (method === "split") {
      const id = identity.result("parts", madeAt(call));
      return give({ content: { kind: "list", id, items: [], open: true, other: safeText() } });
    }
  }
  if (questions.has(method) && args.every(({ content }) => content.kind === "constant")) {
    mayThrow(call);
    const id = identity.answer(self.content.id, method, ...args.map(({ content }) => content.id));
    return give(unknown(id, undefined, [self]));
  }
  return undefined;
}

function isEscaped(value: Value): boolean {
  return unescapedPartsOf(value).length === 0;
}

/** Whether a replacement leaves no `<` in any text, as `.replace(/</g, "\\u003c")` does. */
function removesTags(method: string, pattern: Value, replacement: Value): boolean {
  const text = stringOf(replacement);
  const isHarmless =
    text === undefined ? replacement.content.kind === "function" : !/<|\$[&\d`']/.test(text);
  if (!isHarmless) return false;
  if (stringOf(pattern) === "<") return method === "replaceAll";
  const expression = regExpOf(pattern);
  return expression !== undefined && !"<a <</b".replace(expression, "").includes("<");
}
