import { callersOf } from "../domain/callersOf";
import { mayThrow, recordEffect, recordGap } from "../domain/effects";
import { libraryNameOf } from "../domain/Identity";
import type { Call, Result, Value } from "../domain/model";
import { inputsOf, madeAt, stringOf, trailOf, unknown, unknownResult } from "../domain/values";
import { callBack } from "../interpreter/callUnknown";
import { ts } from "../program/compiler";
import { methodCalledBy, nodesIn } from "../program/syntax";
import { describeArgument } from "./kysely/describeArgument";
import { writingMethods } from "./kysely/isWrite";
import { chainOf, methodOf, termOf, valueOfTerm, type Term } from "./kysely/Term";

const runners = new Set<unknown>([
  "execute",
  "executeTakeFirst",
  "executeTakeFirstOrThrow",
  "stream",
]);
const statementStarters = new Set([...writingMethods, "selectFrom", "selectNoFrom"]);

/**
 * Notes how each query is built, and where it is run. Plain JavaScript gives a database no type, so
 * it is known by the names of its methods.
 */
export function callKysely(
  callee: Value,
  method: string | undefined,
  call: Call,
): Result[] | undefined {
  if (libraryNameOf(callee.content.id) === "openDatabase") {
    recordEffect(call, { kind: "database", args: call.args });
    return unknownResult(call);
  }
  const { self, args } = call;
  if (self && runners.has(method) && termOf(self)) return run(self, args[0], call);
  if (method === "executeQuery" && termOf(args[0])) return run(args[0]!, self, call);
  const builder = termOf(callee) ?? startOf(callee, method, call);
  if (builder) return build(builder, call);

  const results = method === "execute" || method === "transaction" ? runWork(call) : undefined;
  if (!results && runners.has(method) && isQueryByType(call)) {
    recordGap(
      call,
      "How this query is built could not be worked out, so its tables are unchecked.",
    );
  }
  return results;
}

/** The function of Kysely's that is called, if this call begins a query or a part of one. */
function startOf(
  callee: Value,
  method: string | undefined,
  { self, args }: Call,
): Term | undefined {
  const tag: Term = { kind: "tag" };
  const name = libraryNameOf(callee.content.id);
  if (name === "sql") return tag;
  if (!self || !method) return undefined;
  const on = (owner: Term): Term => ({ kind: "member", owner, name: method });
  if (name === `sql.${method}` || name === "CompiledQuery.raw") return on(tag);

  const { id } = self.content;
  const [owner] = inputsOf(self);
  if (owner && id.kind === "property" && ["fn", "dynamic", "schema"].includes(id.name)) {
    // Other things have a `schema` too, such as a form.
    if (id.name === "schema" && !/^(create|alter|drop)[A-Z]/.test(method)) return undefined;
    return on({ kind: "member", owner: { kind: "database", value: owner }, name: id.name });
  }
  const isWith = /^with(Recursive)?$/.test(method) && args[1]?.content.kind === "function";
  const starts = statementStarters.has(method) || (isWith && stringOf(args[0]) !== undefined);
  return starts ? on({ kind: "database", value: self }) : undefined;
}

function build(callee: Term, call: Call): Result[] {
  const { node, path, frame } = call;
  if (callee.kind === "member" && callee.name === "compile") {
    return [{ value: valueOfTerm(madeAt(call), callee.owner), path }];
  }
  const args = call.args.map((arg, index) => describeArgument(arg, call, index === 0));
  const term: Term = { kind: "call", callee, args, node };
  const inputs = termOf(call.self) ? [call.self!, ...call.args] : call.args;
  const query = { ...valueOfTerm(madeAt(call), term), inputs };
  const { root, calls } = chainOf(term);
  const isStatement =
    callee.kind === "tag" ||
    calls.some((one) => statementStarters.has(methodOf(one))) ||
    (root.kind === "database" && /^(create|alter|drop)[A-Z]/.test(methodOf(calls[0]!) ?? ""));
  if (
    isStatement &&
    !(ts.isPropertyAccessExpression(node.parent) && ts.isCallExpression(node.parent.parent))
  ) {
    recordEffect(call, { kind: "built", query, callers: callersOf(frame.id) });
  }
  return [{ value: query, path }];
}

/** `given` is the database that a template is run on. A builder knows its own. */
function run(query: Value, given: Value | undefined, call: Call): Result[] {
  const { node, path, frame } = call;
  const { root } = chainOf(termOf(query)!);
  recordEffect(call, {
    kind: "query",
    query,
    database: root.kind === "database" ? root.value : given,
    callers: callersOf(frame.id),
    mayBeCaught: frame.interpreter.walk.thrown !== undefined,
  });
  mayThrow(call);
  return [{ value: unknown(madeAt(call), node), path }];
}

function isQueryByType({ node, frame }: Call): boolean {
  const { app } = frame.interpreter;
  if (app.ownerOf(node) !== "app") return false;
  const { expression } = (node as ts.CallExpression).expression as ts.PropertyAccessExpression;
  const name = app.checker.getTypeAtLocation(expression).symbol?.name ?? "";
  return /^((Select|Insert|Update|Delete)Query|Raw)Builder$/.test(name);
}

/** Calls the first function among the arguments once, and gives its result, as a transaction does. */
export function runWork(call: Call): Result[] | undefined {
  const work = call.args.find(({ content }) => content.kind === "function" || "call" in content);
  if (!work) return undefined;
  const database = databaseOfTransaction(call.self);
  if (database) recordEffect(call, { kind: "transaction", database });
  mayThrow(call);
  return callBack(work, call);
}

/** `db` for `db.transaction()`, with any settings after it. */
function databaseOfTransaction(builder: Value | undefined): Value | undefined {
  const methods = trailOf(builder).map(methodCalledBy);
  const [owner] = inputsOf(builder);
  if (methods.includes("transaction")) return owner;
  const isSetting = methods.includes("setIsolationLevel") || methods.includes("setAccessMode");
  return isSetting ? databaseOfTransaction(owner) : undefined;
}

/** The columns that a file's queries ask not to be null, which the types of their rows do not show. */
export function columnsAskedToBePresent(file: ts.SourceFile): { name: string; node: ts.Node }[] {
  const built = nodesIn(file, ts.isCallExpression).flatMap(({ arguments: [column, operator] }) => {
    const asks = operator && ts.isStringLiteralLike(operator) && operator.text === "is not";
    return asks && ts.isStringLiteralLike(column!)
      ? { name: column.text.split(".").at(-1)!, node: column }
      : [];
  });
  const written = nodesIn(file, isSql).flatMap((node) =>
    [...node.text.matchAll(/(\w+)\W+is not\s+null/gi)].map(([, name]) => ({ name: name!, node })),
  );
  return [...built, ...written];
}

/** A part of a tagged template, or a string that has a `where` clause. */
function isSql(node: ts.Node): node is ts.LiteralLikeNode {
  if (!ts.isStringLiteral(node) && !ts.isTemplateLiteralToken(node)) return false;
  const template = ts.findAncestor(node, ts.isExpression)!;
  const parts = nodesIn(
    template,
    (one) => ts.isStringLiteral(one) || ts.isTemplateLiteralToken(one),
  );
  return (
    ts.isTaggedTemplateExpression(template.parent) ||
    parts.some(({ text }) => /\b(where|having)\b/i.test(text))
  );
}
