import type { ts } from "ts-morph";
import type { CommandModel, Inputs, Seen } from "../Model";
import { instanceOf, requestKey } from "../walk/calls";
import { current, digestOf, escapedSlot, then, withFact, withSlot } from "../walk/paths";
import { isAbsent, spellOut } from "../walk/tests";
import { constant, keyAt, native, opaque, record, stringOf, unknown } from "../walk/Value";
import type { Call, Path, Result, Value } from "../walk/Value";
import { idleSlot, savedOn, withSaved } from "./requestState";

const verbs = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"];

/** The request that a walk is in. */
export interface Visit {
  readonly command: Pick<CommandModel, "name" | "methods" | "inputs"> | undefined;
  /** How many commands are running. */
  depth: number;
}

export function noInputs(open: boolean): Inputs {
  return { names: new Set(), open, schemas: [], demanded: new Map(), blamed: new Map() };
}

function keepName(names: Map<ts.Node, Set<string>>, { args, node }: Call): void {
  const name = stringOf(args[0]);
  const at = args[0]?.node ?? node;
  if (name) names.set(at, (names.get(at) ?? new Set<string>()).add(name));
}

/** `url(…)`: its arguments are kept, to be looked at where it is printed. */
export function describeUrl(seen: Seen): Value {
  return native("url", {
    call(call) {
      seen.urls.push(call);
      const key = `url(${call.args.map(digestOf).join()})`;
      const shape = { kind: "text" as const, key, text: { kind: "url" as const, call } };
      return [{ value: { shape, node: call.node }, path: call.path }];
    },
  });
}

/** What the methods of `RequestHelper` do, as far as a check needs to know. */
export function describeRequest(visit: Visit, seen: Seen): Value {
  const inputs = visit.command?.inputs ?? noInputs(false);
  const none = (path: Path): Result[] => [{ value: constant(undefined), path }];
  const ask = (method: string, { args, path }: Call): Result[] => [
    { value: unknown(`request.${method}(${args.map(digestOf).join()})`), path },
  ];
  const named = ({ args: [name], path, frame }: Call): [string, Path][] | undefined =>
    name &&
    spellOut(name, path, frame)?.map(({ value, path }) => [
      stringOf(value) ?? value.shape.key,
      path,
    ]);
  const readParameter = (method: string) => (call: Call) => {
    const names = named(call);
    if (!names) inputs.open = true;
    for (const [name] of names ?? []) inputs.names.add(name);
    return ask(method, call);
  };
  const readAll = (call: Call): Result[] => {
    inputs.open = true;
    return opaque(call);
  };
  const addError = native("form.addError", {
    call(call) {
      keepName(inputs.blamed, call);
      return none(call.path);
    },
  });
  const readSchema = (source: "body" | "query") => (call: Call) => {
    const { path, frame, args } = call;
    const receives = source === "query" || visit.depth <= 1;
    if (args[0] && receives) inputs.schemas.push({ source, schema: args[0] });
    frame.walk.thrown?.push(path);
    const form = (submitted: boolean, valid: boolean, on = path): Result => {
      const members = { submitted: constant(submitted), valid: constant(valid), addError };
      return { value: record(keyAt(call), Object.entries(members), true), path: on };
    };
    if (!receives) return [form(false, false)];
    const sent = [form(true, true), form(true, false)];
    if (source === "query") return sent;
    const idle = visit.command?.methods.includes("GET") === false;
    return [...sent, form(false, false, idle ? withSlot(path, idleSlot, constant(true)) : path)];
  };

  const methods: Record<string, (call: Call) => Result[]> = {
    saveVar(call) {
      const { node, path, args } = call;
      const names = named(call);
      if (!names) {
        seen.gaps.set(node, "This name is computed, so a view's variables may go unchecked.");
        return none(withSlot(path, escapedSlot, unknown(escapedSlot, node)));
      }
      return names.flatMap(([name, path]) => {
        seen.saved.set(name, (seen.saved.get(name) ?? new Set<ts.Node>()).add(node));
        return none(withSaved(path, name, args[1] ?? constant(undefined)));
      });
    },
    getVar(call) {
      const { node, path, args } = call;
      const name = stringOf(args[0]);
      if (name === undefined) return ask("getVar", call);
      const value = savedOn(path).get(name);
      if (value) return [{ value, path }];
      const doubt = path.slots.has(escapedSlot);
      seen.unsaved.push({ name, node: args[0]!.node ?? node, doubt });
      return doubt ? ask("getVar", call) : none(path);
    },
    getVars: (call) => [
      {
        value: record(keyAt(call), savedOn(call.path), call.path.slots.has(escapedSlot)),
        path: call.path,
      },
    ],
    getMethod(call) {
      const allowed = visit.command?.methods ?? verbs;
      if (allowed.length === 1) return [{ value: constant(allowed[0]), path: call.path }];
      const [{ value, path }] = ask("getMethod", call) as [Result];
      const not = verbs.filter((verb) => !allowed.includes(verb));
      const { key } = value.shape;
      return [{ value, path: path.facts.has(key) ? path : withFact(path, key, { not }) }];
    },
    getService(call) {
      seen.services.asked.push(call);
      const type = call.args[0] && current(call.args[0], call.path);
      if (type?.shape.kind !== "class") return ask("getService", call);
      return [{ value: instanceOf(type, `service ${type.shape.key}`, true), path: call.path }];
    },
    getCommand: (call) =>
      visit.command ? [{ value: constant(visit.command.name), path: call.path }] : opaque(call),
    setMessage: ({ path }) => none(path),
    getParam: readParameter("getParam"),
    getInt: readParameter("getInt"),
    requireInt(call) {
      keepName(inputs.demanded, call);
      return then(readParameter("getInt")(call), (value, path) =>
        isAbsent(value, path).flatMap((one) => (one.holds ? [] : { value, path: one.path })),
      );
    },
    getParamList: readParameter("getParamList"),
    getParams: readAll,
    getRawBody: readAll,
    readForm: readSchema("body"),
    readQuery: readSchema("query"),
  };
  const steady = /^get(Path|Url|Header|Cookie|Ip|Language|Session)$/;
  const url = describeUrl(seen);

  return native(requestKey, {
    member(name) {
      if (name === "url") return url;
      const call = Object.hasOwn(methods, name) ? methods[name] : undefined;
      if (call) return native(`request.${name}`, { call });
      return steady.test(name) ? native(name, { call: (one) => ask(name, one) }) : undefined;
    },
  });
}
