import { effectsOf } from "../domain/effects";
import type { Value } from "../domain/model";
import { typeOf } from "../domain/typeOf";
import { partsOf } from "../domain/values";
import { savedOn } from "../libraries/qframe/requestState";
import { ts } from "../program/compiler";
import { isObject, membersOf } from "../program/types";
import type { AppSummary } from "../summaries/AppSummary";
import type { Problem, Rule } from "./Rule";
import { outcomesOf } from "./common/outcomes";
import { problemOf, traceText } from "./common/untrusted";

const passwordName = /^(user_?|hashed_?)?pass(word|wd)(_?(hash|digest))?$/i;
/** Rows are looked into this deep, as for the author of each post of a page. */
const maxDepth = 3;

/** A password goes into a table as it was typed, or `json()` sends a row with its hash. */
export const exposedPassword: Rule = {
  code: "exposed-password",
  severity: "warning",
  *check(app) {
    yield* checkStored(app);
    for (const [, { answer, path }] of outcomesOf(app)) {
      if (answer?.kind !== "other" || answer.maker !== "json") continue;
      for (const { name } of answer.variables) {
        const value = savedOn(path).get(name);
        const secret = value?.node && passwordIn(value, app);
        if (!secret) continue;
        const message = `json() sends "${name}" with its "${secret}". Select or pick only what the visitor may see.`;
        yield { at: value.node!, message };
      }
    }
  },
};

function* checkStored(app: AppSummary): Iterable<Problem> {
  for (const { effects } of app.commands.values()) {
    for (const { table, row, path, node } of effectsOf("store", effects)) {
      for (const [column, value] of row.content.kind === "object" ? row.content.members : []) {
        const trace = passwordName.test(column) && traceText(value, path, "sql", app);
        if (!trace || trace.keptIn) continue;
        const rest = `is stored in ${table}.${column} as it was typed. Store a hash of it, made with scrypt or the like.`;
        yield problemOf(trace, node, rest);
      }
    }
  }
}

/** An object that the command has put together is judged by its parts, and only a row by its type. */
function passwordIn(value: Value, app: AppSummary, depth = 0): string | undefined {
  if (depth > maxDepth) return undefined;
  const { kind } = value.content;
  if (kind === "object" || kind === "list")
    return partsOf(value)
      .map((part) => passwordIn(part, app, depth + 1))
      .find(Boolean);
  const type = kind === "unknown" && typeOf(value, app.program)?.type;
  return type ? passwordInType(type, app.program.checker, depth) : undefined;
}

function passwordInType(type: ts.Type, checker: ts.TypeChecker, depth: number): string | undefined {
  for (const member of depth > maxDepth ? [] : membersOf(type).filter(isObject)) {
    if (member.getProperty("toJSON")) continue;
    const item = member.getNumberIndexType();
    const inner = item
      ? []
      : member.getProperties().filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
    const isText = (one: ts.Symbol): boolean =>
      !!(checker.getTypeOfSymbol(one).getNonNullableType().flags & ts.TypeFlags.String);
    const found =
      inner.find((one) => passwordName.test(one.name) && isText(one))?.name ??
      (item ? [item] : inner.map((one) => checker.getTypeOfSymbol(one)))
        .map((one) => passwordInType(one, checker, depth + 1))
        .find(Boolean);
    if (found) return found;
  }
  return undefined;
}
