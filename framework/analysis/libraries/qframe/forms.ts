import { isSafe } from "../../../http/messages";
import { CMD_ERROR, CMD_UNPROCESSED } from "../../../rules/Status";
import { callersOf } from "../../domain/callersOf";
import { mayThrow, recordEffect } from "../../domain/effects";
import { identity } from "../../domain/Identity";
import type { Call, Path, Result } from "../../domain/model";
import { classNameOf, constant, madeAt, nativeFunction, record } from "../../domain/values";
import { stringOf, unknown } from "../../domain/values";
import { endCommand, fail } from "./endings";
import { onlyUnder, runningOn, stageOn } from "./requestState";

const addError = nativeFunction("addError", (call) => {
  const [field] = call.args;
  recordEffect(
    { ...call, node: field?.node ?? call.node },
    { kind: "fieldError", name: stringOf(field), callers: callersOf(call.frame.id) },
  );
  return [{ value: constant(undefined), path: call.path }];
});

export function readQuery(call: Call): Result[] {
  recordSchema("query", call);
  return [true, false].map((valid) => formResult(call, true, valid, call.path));
}

/** Only a write to the primary command submits a form. */
export function readForm(call: Call): Result[] {
  const { path } = call;
  if (runningOn(path).length !== 1 || stageOn(path) === undefined) {
    recordSchema("body", call, classNameOf(runningOn(path).at(-1)) ?? "A filter");
    return [formResult(call, false, false, path)];
  }
  recordSchema("body", call);
  const written = onlyUnder(path, (method) => !isSafe(method));
  return [
    formResult(call, true, true, written),
    formResult(call, true, false, written),
    formResult(call, false, false, onlyUnder(path, isSafe)),
  ];
}

/** The command goes on only with a valid form. */
export function requireForm(call: Call): Result[] {
  const { path, node } = call;
  if (runningOn(path).length !== 1 || stageOn(path) !== "body") {
    const message =
      "requireForm() belongs in the doExecute of the command that the request asked for. Read the form there.";
    return fail(call, message);
  }
  const [valid, invalid, unsent] = readForm(call) as [Result, Result, Result];
  endCommand({ ...call, path: invalid.path }, constant(CMD_ERROR, node), false);
  endCommand({ ...call, path: unsent.path }, constant(CMD_UNPROCESSED, node), false);
  return [valid];
}

function recordSchema(source: "body" | "query", call: Call, inner?: string): void {
  const [schema, initial] = call.args;
  if (schema) recordEffect(call, { kind: "schema", source, schema, initial, inner });

  mayThrow(call);
}

function formResult(call: Call, submitted: boolean, valid: boolean, path: Path): Result {
  const id = madeAt(call);
  const data = unknown(identity.property(id, "data"), undefined, call.args.slice(0, 1));
  const members = { submitted: constant(submitted), valid: constant(valid), data, addError };
  return { value: record(id, Object.entries(members), true), path };
}
