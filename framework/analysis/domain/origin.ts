import { ts } from "../program/compiler";
import type { Result, Value } from "./model";
import { trailOf } from "./values";

/** The expression that made a value, as against those that only passed it on. */
export function makerOf(value: Value): ts.Node | undefined {
  return trailOf(value).at(-1);
}

/** The results that one value has been put in the place of. */
export function optionsOf(value: Value | undefined): readonly Result[] | undefined {
  return value && (value.options ?? optionsOf(value.from));
}

/** The regular expression that a value is, if it is written as a literal. */
export function regExpOf(value: Value | undefined): RegExp | undefined {
  return trailOf(value).filter(ts.isRegularExpressionLiteral).map(compileLiteral)[0];
}

export function compileLiteral({ text }: ts.RegularExpressionLiteral): RegExp {
  const end = text.lastIndexOf("/");
  return new RegExp(text.slice(1, end), text.slice(end + 1));
}
