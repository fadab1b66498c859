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
/** These add no markup to a text. */
const harmless = new Set(
  "trim trimStart trimEnd slice substring substr toString toLowerCase toUpperCase normalize".split(
    " ",
  ),
);
/** Whatever has one of these methods, its text is a number or a date. */
const formatters = new Set(
  "toFixed toPrecision toISOString toUTCString toDateString toTimeString toLocaleDateString toLocaleTimeString".split(
    " ",
  ),
);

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
  if (formatters.has(method)) {
    mayThrow(call);
    return give({ ...markup(madeAt(call), { kind: "hole", node, raw: true }), node });
  }
  const [pattern, replacement] = args;
  if ((method === "replace" || method === "replaceAll") && pattern && replacement) {
    const isEverywhere = method === "replaceAll" || regExpOf(pattern)?.global === true;
    if (isSafe ? staysEscaped(safeText(), call) : isEverywhere && removesTags(self, call)) {
      return give(safeText());
    }
  }
  const isSafeText = isSafe && self.content.kind === "text";
  if (isSafeText && harmless.has(method)) return give(safeText());
  if (method === "split" && (isSafeText || stringOf(pattern) === "<")) {
    const id = identity.result("parts", madeAt(call));
    return give({ content: { kind: "list", id, items: [], open: true, other: safeText() } });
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

/** Whether a replacement in escaped text puts in nothing of a visitor's, and does not undo the escaping. */
function staysEscaped(match: Value, call: Call): boolean {
  const [pattern] = call.args as [Value];
  const expression = regExpOf(pattern) ?? stringOf(pattern);
  const isUndoing = (value: Value): boolean =>
    stringOf(value) === "<" && expression !== undefined && "&lt;".replace(expression, "") === "";
  return replacementsFor(match, call).every((value) => isEscaped(value) && !isUndoing(value));
}

/** Whether a replacement leaves no `<` in any text, as `.replace(/</g, "\\u003c")` does. */
function removesTags(text: Value, call: Call): boolean {
  if (!takesEveryBracket(call.args[0]!)) return false;
  const match = unknown(identity.result("match", madeAt(call)), undefined, [text]);
  const isWritten = stringOf(call.args[1]) !== undefined;
  return replacementsFor(match, call).every((value) => {
    if (isWritten) return !/<|\$[&\d`']/.test(stringOf(value)!);
    // What a function works out from the match, as by a table, is taken to be its escape.
    return !unescapedPartsOf(value).some(({ content }) => content.id === match.content.id);
  });
}

function takesEveryBracket(pattern: Value): boolean {
  const expression = regExpOf(pattern);
  if (!expression) return stringOf(pattern) === "<";
  return !"<a <</b".replace(expression, "").includes("<");
}

/** The second argument of `replace`, or all that it can return if it is a function. */
function replacementsFor(match: Value, call: Call): Value[] {
  const replacement = call.args[1]!;
  if (replacement.content.kind !== "function") return [replacement];
  const args = replacement.content.node.parameters.map(() => match);
  const results = call.frame.interpreter.invoke(replacement, { ...call, self: undefined, args });
  return results.map(({ value }) => value);
}
