import type { Value } from "../domain/model";
import { typeOf } from "../domain/typeOf";
import { savedOn } from "../libraries/qframe/requestState";
import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { isObject, isPromise, membersOf } from "../program/types";
import type { Rule } from "./Rule";
import { outcomesOf } from "./common/outcomes";

const { NumberLike, BigIntLike, BooleanLike } = ts.TypeFlags;

/** The variable that `download()` sends is no file. */
export const badDownload: Rule = {
  code: "bad-download",
  severity: "error",
  *check(app) {
    for (const [, { answer, path, condition }] of outcomesOf(app)) {
      if (answer?.kind !== "other" || answer.maker !== "download") continue;
      for (const { name } of answer.variables) {
        const value = savedOn(path).get(name);
        const fault = value && faultOf(value, app.program);
        if (!fault) continue;
        const remedy =
          "Save a File, or { name, body } whose body is text, bytes, a Blob or a stream.";
        yield {
          at: value.node ?? app.setup.siteOf(condition!),
          message: `download("${name}") cannot send this, because ${fault}. ${remedy}`,
        };
      }
    }
  },
};

/** A value of several types is wrong only if each of them is. */
function faultOf(value: Value, program: AppProgram): string | undefined {
  if (value.content.kind === "constant") return "it is no object";
  const typed = typeOf(value, program);
  if (!typed) return undefined;
  const isLiteral = value.content.kind === "object" && !value.content.open;
  // In JavaScript, an object may have gained members that its type does not show.
  const later = value.content.kind === "object" ? value.content.members : undefined;
  if (later && !isLiteral) return undefined;
  const { checker } = typed.source;
  const faults = membersOf(typed.type.getNonNullableType()).map((type) => {
    // The rule for a forgotten `await` reports a promise.
    if (isPromise(type) || type.getStringIndexType()) return undefined;
    if (!isObject(type)) return "it is no object";
    if (!type.getProperty("name") && !later?.has("name")) return 'it has no "name"';
    const body = type.getProperty("body");
    if (!body)
      return type.getProperty("stream") || later?.has("body") ? undefined : 'it has no "body"';
    const bodies = membersOf(checker.getTypeOfSymbol(body).getNonNullableType());
    return bodies.every((one) => isNoContent(one, checker))
      ? 'its "body" is of another kind'
      : undefined;
  });
  return faults.every(Boolean) ? faults[0] : undefined;
}

function isNoContent(type: ts.Type, checker: ts.TypeChecker): boolean {
  return Boolean(type.flags & (NumberLike | BigIntLike | BooleanLike)) || checker.isArrayType(type);
}
