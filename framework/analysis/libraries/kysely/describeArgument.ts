import { choicesOf } from "../../domain/branches";
import { identity } from "../../domain/Identity";
import type { Call, Text, Value } from "../../domain/model";
import { current } from "../../domain/paths";
import { madeAt } from "../../domain/values";
import { termOf, valueOfTerm, type Term } from "./Term";

const unknownTerm: Term = { kind: "unknown" };

/** Kysely takes nothing that is nested deeper, and an object may hold itself. */
const maxDepth = 4;

/**
 * What one of Kysely's methods is given. Where it `mayBeName`, a type that lists the names is
 * looked up, which is too costly for every value.
 */
export function describeArgument(given: Value, call: Call, mayBeName: boolean, depth = 0): Term {
  const value = current(given, call.path);
  const { content } = value;
  const inner = (part: Value, isName: boolean): Term =>
    depth < maxDepth ? describeArgument(part, call, isName, depth + 1) : unknownTerm;
  const term = termOf(value);
  if (term) return term;

  switch (content.kind) {
    case "constant":
      return { kind: "constant", value: content.value };
    case "list": {
      const items = [...content.items, ...(content.other ? [content.other] : [])];
      return { kind: "list", items: items.map((one) => inner(one, mayBeName)), open: content.open };
    }
    case "object": {
      if (content.class) return unknownTerm;
      const members = [...content.members].map(([name, one]) => [name, inner(one, false)] as const);
      return { kind: "object", members: new Map(members), open: content.open };
    }
    case "function": {
      const parameter: Term = { kind: "parameter" };
      const args = [valueOfTerm(identity.result("builder", madeAt(call), content.id), parameter)];
      const results = call.frame.interpreter
        .invoke(value, { ...call, self: undefined, args })
        .map(({ value, path }) => describeArgument(value, { ...call, path }, false));
      return { kind: "callback", parameter, result: oneOf(results) };
    }
    case "text":
      return mayBeName ? describeText(content.text, (part) => inner(part, true)) : unknownTerm;
    default: {
      const names = mayBeName ? choicesOf(value, call.path, call.frame) : undefined;
      const texts = names?.filter((name) => typeof name === "string") ?? [];
      return oneOf(texts.map((name) => ({ kind: "constant", value: name })));
    }
  }
}

function describeText(text: Text, describe: (value: Value) => Term): Term {
  if (text.kind === "literal") return { kind: "constant", value: text.text };
  if (text.kind === "hole" && text.value && !text.raw) return describe(text.value);
  if (text.kind !== "sequence") return unknownTerm;
  return { kind: "text", parts: text.parts.map((part) => describeText(part, describe)) };
}

function oneOf(parts: readonly Term[]): Term {
  return parts.length > 1 ? { kind: "choice", parts } : (parts[0] ?? unknownTerm);
}
