import { recordEffect } from "../../domain/effects";
import { libraryNameOf } from "../../domain/Identity";
import type { Call, Value } from "../../domain/model";
import { itemsOf, madeAt, record, stringOf } from "../../domain/values";
import { writingMethods } from "./isWrite";
import { chainOf, methodOf, termOf } from "./Term";

/** Records the row that `values`, `set` or a template is given, so that its text can be followed to those who read it. */
export function recordStore(callee: Value, method: string | undefined, call: Call): void {
  if (libraryNameOf(callee.content.id) === "sql") return recordTemplate(call);
  const term = (method === "values" || method === "set") && termOf(callee);
  const start = term && chainOf(term).calls.find((one) => writingMethods.has(methodOf(one)));
  const table = start ? start.args[0] : undefined;
  const [first, second] = call.args;
  if (table?.kind !== "constant" || !first) return;
  const column = stringOf(first);
  const row = column && second ? record(madeAt(call), [[column, second]]) : first;
  recordEffect(call, { kind: "store", table: `${table.value}`, row });
}

/** Finds the columns of a plain insert or update whose whole value is one of the template's. */
function recordTemplate(call: Call): void {
  const [texts, ...values] = call.args;
  // Each value stands as "?" and its index. Names lose their quotes, and strings their text.
  const statement = itemsOf(texts)
    .map((text, index) => `${index > 0 ? `?${index - 1}` : ""}${stringOf(text)}`)
    .join("")
    .replace(/'[^']*'|["`]/g, "");
  const [, table] = /^\s*(?:(?:insert|replace)\b.*?\binto|update)\s+(\w+)/is.exec(statement) ?? [];
  if (!table) return;
  const members = assignmentsIn(statement).flatMap(([column, text]): [string, Value][] => {
    const value = /^\?\d+$/.test(text) ? values[Number(text.slice(1))] : undefined;
    return value ? [[column, value]] : [];
  });
  recordEffect(call, { kind: "store", table, row: record(madeAt(call), members) });
}

function assignmentsIn(statement: string): [column: string, value: string][] {
  const [, columns, row] = /\(([^()]*)\)\s*values\s*\((.*)/is.exec(statement) ?? [];
  if (columns && row) {
    // The arguments of a call such as `datetime()` are no values of the row.
    const values = row
      .replace(/\w\([^()]*\)/g, "")
      .split(")")[0]!
      .split(",");
    return columns.split(",").map((name, index) => [name.trim(), values[index]?.trim() ?? ""]);
  }
  const [, changes = ""] = /\bset\b(.*?)(?:\bwhere\b|\breturning\b|$)/is.exec(statement) ?? [];
  return [...changes.matchAll(/(\w+)\s*=([^,]*)/g)].map(([, name, text]) => [name!, text!.trim()]);
}
