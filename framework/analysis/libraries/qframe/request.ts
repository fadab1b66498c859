import { isPlainTextView } from "../../../rules/isPlainTextView";
import { pathsWhere, splitIntoConstants, testAbsent } from "../../domain/branches";
import { callersOf } from "../../domain/callersOf";
import { mayThrow, recordEffect, recordGap } from "../../domain/effects";
import { identity, type Identity } from "../../domain/Identity";
import type { Call, Path, Result, Value } from "../../domain/model";
import { andThen, current, mayHoldAnything, requestIdentity } from "../../domain/paths";
import { markup } from "../../domain/texts";
import {
  constant,
  madeAt,
  native,
  record,
  stringOf,
  unknown,
  unknownResult,
} from "../../domain/values";
import { instanceOf } from "../../interpreter/calls";
import { readForm, readQuery, requireForm } from "./forms";
import { methodIdentity, methodsOn, primaryCommandOn, savedOn, withSaved } from "./requestState";
import { callUrl } from "./url";

type Method = (call: Call) => Result[];

const nothing = (path: Path): Result[] => [{ value: constant(undefined), path }];

/** A method that gives the same answer for the same arguments throughout a request. */
function question(method: string): Method {
  return ({ args, path }) => {
    const id = identity.answer(requestIdentity, method, ...args.map(({ content }) => content.id));
    return [{ value: unknown(id), path }];
  };
}

function questionOnVisitor(method: string): Method {
  return (call) => {
    recordEffect(call, { kind: "visitor" });
    return question(method)(call);
  };
}

/** Each name that the first argument can be, unless it is computed. */
function namesOf({ args: [name], path, frame }: Call): { name: string; path: Path }[] | undefined {
  return (name && splitIntoConstants(name, path, frame))?.map(({ value, path }) => ({
    name: String("value" in value.content && value.content.value),
    path,
  }));
}

function atFirstArgument(call: Call): Call {
  return { ...call, node: call.args[0]?.node ?? call.node };
}

/** `convert` makes the identity of the result from that of the parameter's text. */
function parameter(
  method: string,
  convert: (text: Identity) => Identity,
  required = false,
): Method {
  return (call) => {
    for (const { name } of namesOf(call) ?? [{ name: undefined }]) {
      recordEffect(atFirstArgument(call), { kind: "parameter", name, required });
    }
    const name = stringOf(call.args[0]);
    if (name === undefined) return question(method)(call);
    return [{ value: unknown(convert(identity.named("parameter", name))), path: call.path }];
  };
}

const asInteger = (text: Identity): Identity => identity.result("integer", text);

/** The name of the parameter that a value is, as text or as an integer. */
export function parameterNameOf({ content: { id } }: Value): string | undefined {
  const text = id.kind === "result" && id.operation === "integer" ? id.operands[0]! : id;
  return text.kind === "parameter" ? text.name : undefined;
}

function readEverything(call: Call): Result[] {
  recordEffect(call, { kind: "parameter", name: undefined, required: false });
  return unknownResult(call);
}

const methods: Record<string, Method> = {
  saveVar(call) {
    const names = namesOf(call);
    if (!names) {
      const message = "This name is computed, so a view's variables may go unchecked.";
      recordGap(call, message, "Write it out, or give it a type that lists the names.");
      return nothing(mayHoldAnything.put(call.path));
    }
    const value = call.args[1] ?? constant(undefined);
    return names.flatMap(({ name, path }) => {
      recordEffect({ ...call, path }, { kind: "save", name, value });
      return nothing(withSaved(path, name, value));
    });
  },
  getVar(call) {
    const { path } = call;
    const name = stringOf(call.args[0]);
    if (name === undefined) return unknownResult(call);
    recordEffect(call, { kind: "visitor" });
    const value = savedOn(path).get(name);
    if (value) return [{ value, path }];
    recordEffect(atFirstArgument(call), { kind: "unsaved", name });
    return mayHoldAnything.isOn(path) ? question("getVar")(call) : nothing(path);
  },
  getVars: ({ path, ...at }) => [
    { value: record(madeAt(at), savedOn(path), mayHoldAnything.isOn(path)), path },
  ],
  getMethod({ path }) {
    const [only, other] = methodsOn(path);
    return [{ value: only && !other ? constant(only) : unknown(methodIdentity), path }];
  },
  getHeader(call) {
    const name = stringOf(call.args[0])?.toLowerCase();
    if (name === undefined) return question("getHeader")(call);
    return [{ value: unknown(identity.named("header", name)), path: call.path }];
  },
  getService(call) {
    const type = call.args[0] && current(call.args[0], call.path);
    recordEffect(call, { kind: "service", type });
    if (type?.content.kind !== "class") return question("getService")(call);
    const id = identity.result("service", type.content.id);
    const { content } =
      call.frame.interpreter.libraries.service(type) ?? instanceOf(type, id, true);
    return [{ value: { content }, path: call.path }];
  },
  getCommand(call) {
    const name = primaryCommandOn(call.path);
    return name ? [{ value: constant(name), path: call.path }] : unknownResult(call);
  },
  setMessage(call) {
    recordEffect(call, { kind: "message" });
    return nothing(call.path);
  },
  getMessage(call) {
    recordEffect(call, { kind: "messageRead" });
    return unknownResult(call);
  },
  setHeader(call) {
    const [name, value] = [stringOf(call.args[0])?.toLowerCase(), call.args[1]];
    if (name) recordEffect(call, { kind: "header", name, text: stringOf(value) });
    if (name === "location" && value)
      recordEffect(call, {
        kind: "sink",
        sink: "redirect",
        callers: callersOf(call.frame.id),
        name: "setHeader",
        value,
      });
    mayThrow(call);
    return nothing(call.path);
  },
  getParam: parameter("getParam", (text) => text),
  getInt: parameter("getInt", asInteger),
  requireInt: (call) =>
    andThen(parameter("getInt", asInteger, true)(call), (value, path) =>
      pathsWhere(false, testAbsent(value, path)).map((path) => ({ value, path })),
    ),
  getParamList: parameter("getParamList", (text) => identity.result("list", text)),
  getParams: readEverything,
  getRawBody: readEverything,
  getSession: questionOnVisitor("getSession"),
  getCookie: questionOnVisitor("getCookie"),
  readForm,
  readQuery,
  requireForm,
  url: callUrl,
  render(call) {
    recordEffect(call, { kind: "render", call });
    mayThrow(call);
    // Nothing in plain text is escaped, so it is no more fit for a page than its data.
    if (namesOf(call)?.some(({ name }) => isPlainTextView(name))) return unknownResult(call);
    const text = markup(madeAt(call), { kind: "hole", node: call.node, raw: true });
    return [{ value: text, path: call.path }];
  },
  ...Object.fromEntries(
    ["getPath", "getUrl", "getIp", "getLanguage"].map((name) => [name, question(name)]),
  ),
};

/** What the methods of `RequestHelper` do. All that differs between requests is kept in the path. */
export const request: Value = native(requestIdentity, {
  member: (name) =>
    Object.hasOwn(methods, name)
      ? native(identity.property(requestIdentity, name), { call: methods[name] })
      : undefined,
});
