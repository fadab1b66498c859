import type { Limits } from "../../http/limits";
import { schemaOf, type Schema } from "../libraries/Schema";
import { definitionOf, schemaCallsOf, type SchemaCall } from "../libraries/schemaCalls";
import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { namePathOf, nodesIn, operatorOf } from "../program/syntax";
import type { Problem, Rule } from "./Rule";

/** The most that a schema allows, and where it says so. */
interface Bound {
  readonly most: number;
  readonly node: ts.Node;
}

/** A schema allows larger uploads, or more of them, than the server lets through. */
export const uploadLimit: Rule = {
  code: "upload-limit",
  severity: "warning",
  *check({ commands, program, wiring }) {
    for (const { inputs } of commands.values()) {
      for (const schema of inputs.schemas.flatMap((one) => schemaOf(one.schema, program) ?? [])) {
        for (const name of uploadsOf(schema)) {
          const calls = schemaCallsOf(schema.declarationsOf(name), program);
          yield* checkField(name, calls, wiring.settings.limits, program);
        }
      }
    }
  },
};

const uploadsOf = memoize((schema: Schema) =>
  schema.names.filter((name) => schema.takes(name) === "file"),
);

function* checkField(
  name: string,
  calls: readonly SchemaCall[],
  { uploadBytes, uploadFiles }: Limits,
  app: AppProgram,
): Iterable<Problem> {
  const least = (bounds: Bound[]): Bound | undefined => bounds.sort((a, b) => a.most - b.most)[0];
  const size = least(calls.flatMap((call) => boundsOf(call, "size", app)));
  const count = least(calls.flatMap((call) => boundsOf(call, "length", app)));
  const problem = ({ node }: Bound, allowed: string, limit: string): Problem => ({
    at: node,
    message: `"${name}" allows ${allowed}, but past ${limit} the visitor gets the 413 page and loses the form. Lower this, or raise that limit.`,
  });
  if (count && count.most > uploadFiles)
    yield problem(count, `${count.most} files`, `limits.uploadFiles (${uploadFiles})`);
  else if (size && size.most * (count?.most ?? 1) > uploadBytes) {
    const allowed = `${count ? `${count.most} files of ` : ""}${inMebibytes(size.most)}`;
    yield problem(size, allowed, `limits.uploadBytes (${inMebibytes(uploadBytes)})`);
  }
}

/** The bounds that one step of a schema puts on a file's size, or on the length of a list. */
function boundsOf(
  { name, node }: SchemaCall,
  measure: "size" | "length",
  app: AppProgram,
): Bound[] {
  const bound = (limit: ts.Expression | undefined): Bound[] => {
    const most = limit && numberIn(limit, app);
    return most === undefined ? [] : [{ most, node: limit! }];
  };
  if (name === "refine" || name === "check") {
    return node.arguments
      .flatMap((test) => nodesIn(test, ts.isBinaryExpression))
      .filter(
        (test) => /^<=?$/.test(operatorOf(test)!) && namePathOf(test.left)?.at(-1) === measure,
      )
      .flatMap(({ right }) => bound(right));
  }
  const isOnList = (): boolean =>
    app.checker.getTypeAtLocation(node).getProperty("element") !== undefined;
  const own =
    name === "max"
      ? isOnList()
        ? "length"
        : "size"
      : { maxSize: "size", maxLength: "length" }[name];
  return own === measure ? bound(node.arguments[0]) : [];
}

const operations: Record<string, (a: number, b: number) => number> = {
  "*": (a, b) => a * b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a << b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
};

function numberIn(expression: ts.Expression, app: AppProgram): number | undefined {
  const node = definitionOf(expression, app);
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (!ts.isBinaryExpression(node)) return undefined;
  const [a, b] = [numberIn(node.left, app), numberIn(node.right, app)];
  return a === undefined || b === undefined ? undefined : operations[operatorOf(node)!]?.(a, b);
}

function inMebibytes(bytes: number): string {
  return `${Number((bytes / 2 ** 20).toPrecision(3))} MiB`;
}
