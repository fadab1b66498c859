import { identity } from "../../domain/Identity";
import type { Call, Result, Value } from "../../domain/model";
import { markup } from "../../domain/texts";
import { madeAt, native, nativeFunction, stringOf, unknown } from "../../domain/values";
import { callAsset, callUrl } from "../../libraries/qframe/url";
import { ts } from "../../program/compiler";
import { memoize } from "../../program/memoize";
import { namePathOf, nodesIn, withoutParentheses } from "../../program/syntax";
import type { View } from "../../program/View";
import type { Occasion, ViewEvent } from "./Page";

type Recorder = (node: ts.Node, event: ViewEvent) => void;

const formIdentity = identity.named("library", "form");

/** The names that qframe gives a view, unless the app has a variable of that name. */
export function helpersOf({ role }: Occasion, record: Recorder): Map<string, Value> {
  const text = (name: string): [string, Value] => [name, unknown(identity.named("library", name))];
  const everywhere: [string, Value][] = [
    text("language"),
    ["url", nativeFunction("url", callUrl)],
    ["asset", nativeFunction("asset", callAsset)],
    ["toJson", nativeFunction("toJson", toJson)],
  ];
  if (role === "text") return new Map(everywhere);
  return new Map([...everywhere, text("message"), text("messageKind"), ["form", formOf(record)]]);
}

/** Whether a view that asks if the name is there means a variable of the app's, and not the helper. */
export function givesWay(name: string): boolean {
  return name === "asset" || name === "toJson";
}

export const namesTestedByTypeIn = memoize(({ code }: View): ReadonlySet<string> => {
  const tested = nodesIn(code!.body, ts.isTypeOfExpression).map(({ expression }) =>
    withoutParentheses(expression),
  );
  return new Set(tested.filter(ts.isIdentifier).map(({ text }) => text));
});

function toJson({ args, path, ...at }: Call): Result[] {
  const text = markup(madeAt(at), { kind: "hole", node: at.node, value: args[0], raw: true });
  return [{ value: text, path }];
}

function formOf(record: Recorder): Value {
  const onField = (node: ts.Node, name: string, isValue = false): void =>
    record(node, { kind: "formField", node, name, isValue });
  const onError = (node: ts.Node, name?: string): void => record(node, { kind: "formError", name });
  const errors = native(identity.property(formIdentity, "errors"), {
    member: (name, { node }) => {
      onField(node, name);
      onError(node, name);
      return undefined;
    },
  });
  const ask = (method: string) => (call: Call) => {
    const [field] = call.args;
    const name = stringOf(field);
    if (name && field?.node) onField(field.node, name, method === "value");
    if (method === "error") onError(call.node, name);
    const id = identity.answer(formIdentity, method, ...call.args.map(({ content }) => content.id));
    return [{ value: unknown(id, call.node), path: call.path }];
  };
  return native(formIdentity, {
    member(name, { node }) {
      if (name !== "errors")
        return native(identity.property(formIdentity, name), { call: ask(name) });
      if (mayShowEveryError(node)) onError(node);
      return errors;
    },
  });
}

/** One of the names alone, as for the field that gets the focus, shows nothing. */
function mayShowEveryError({ parent }: ts.Node): boolean {
  const listsNames =
    ts.isCallExpression(parent) && namePathOf(parent.expression)?.join(".") === "Object.keys";
  if (listsNames) return !ts.isElementAccessExpression(parent.parent);
  return !ts.isPropertyAccessExpression(parent);
}
