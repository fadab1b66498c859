import type { Value } from "../domain/model";
import { regExpOf } from "../domain/origin";
import { typeOf } from "../domain/typeOf";
import { inputsOf, stringOf, trailOf } from "../domain/values";
import { ts } from "../program/compiler";
import { methodCalledBy, namePathOf, quote, startOfChain } from "../program/syntax";
import { isAnyOrUnknown, membersOf } from "../program/types";
import { textsBefore, viewOf } from "../program/View";
import type { AppSummary } from "../summaries/AppSummary";
import { isChecked } from "../summaries/untrusted/isChecked";
import type { ViewSummary } from "../summaries/views/ViewSummary";
import { doubtAbout } from "./unescapedOutput/doubtAbout";
import { unchecked, type Problem, type Rule } from "./Rule";
import { traceText } from "./common/untrusted";

const { NumberLike, BigIntLike, BooleanLike, StringLike, Never } = ts.TypeFlags;

/** `<%- %>` prints text that the app's author did not write, and that nothing has escaped. */
export const unescapedOutput: Rule = {
  code: "unescaped-output",
  severity: "warning",
  *check(app) {
    for (const view of app.views.values()) yield* checkPrints(view, app);
  },
};

function* checkPrints(summary: ViewSummary, app: AppSummary): Iterable<Problem> {
  const missing = new Set(
    summary.events("miss").flatMap(({ name, node }) => (summary.variables.has(name) ? [] : node)),
  );
  for (const { node, unescaped, path } of summary.events("print")) {
    const open = unescaped.filter(
      (part) =>
        !cannotHoldHtml(part, app) &&
        !isChecked(part, path, "markup", app.program) &&
        !staysInAttribute(part, node),
    );
    if (open.length === 0) continue;
    const printed = (node as ts.CallExpression).arguments[0]!;
    // The view fails before it prints, and `unsaved-variable` says so.
    if (missing.has(startOfChain(printed))) continue;
    const trace = open.map((part) => traceText(part, path, "markup", app)).find(Boolean);
    const subject = quote(printed, "This value");
    const remedy = isInScript(node)
      ? "In a script, print <%- toJson(value) %>"
      : "Print it with <%= %>";
    const doubts = open.map((part) => doubtAbout(part, printed, isTyped(part, app), app));
    if (!trace && doubts.every(Boolean)) {
      const message = `${subject} ${doubts[0]}, so whether it can hold a visitor's HTML is unchecked.`;
      yield unchecked(printed, message, `${remedy}.`);
      continue;
    }
    const message =
      `${subject} is printed unescaped, so a visitor's text could become HTML. ` +
      `${remedy}, or mark it "qframe-ignore unescaped-output".`;
    yield { at: printed, message, way: trace?.way };
  }
}

function isInScript(tag: ts.Node): boolean {
  const before = textsBefore(tag).join("").toLowerCase();
  return before.lastIndexOf("<script") > before.lastIndexOf("</script");
}

/** Whether a text stands in the quotes of a `data-` attribute, and each such quote in it is replaced. */
function staysInAttribute(value: Value, tag: ts.Node): boolean {
  const method = methodCalledBy(trailOf(value).at(-1) ?? tag);
  const [, pattern, replacement] = inputsOf(value);
  if (method !== "replaceAll" && !(method === "replace" && regExpOf(pattern)?.global)) return false;
  const [, mark] = /\sdata-(?!hx-)[\w-]+=(["'])$/.exec(textsBefore(tag).at(-1) ?? "") ?? [];
  const [taken, put] = [regExpOf(pattern) ?? stringOf(pattern), stringOf(replacement)];
  if (!mark || !taken || put === undefined) return false;
  return !`a${mark}${mark}b`.replaceAll(taken, put).includes(mark);
}

/** What a function makes of a value, as `JSON.stringify` does, says no more than that value's type. */
function isTyped(value: Value, app: AppSummary): boolean {
  const made = trailOf(value).at(-1);
  const subject = (made && methodCalledBy(made) === "stringify" && inputsOf(value)[1]) || value;
  return presentTypesOfValue(subject, app)?.every(isAnyOrUnknown) === false;
}

function cannotHoldHtml(value: Value, app: AppSummary): boolean {
  const { id } = value.content;
  if ((id.kind === "property" && id.name === "length") || trailOf(value).some(isIndex)) return true;
  if (id.kind === "result" && id.operation === "+")
    return inputsOf(value).every(
      (one) => one.content.kind === "constant" || cannotHoldHtml(one, app),
    );
  const made = trailOf(value).at(-1);
  // Whoever sets the environment runs the app.
  if (made && namePathOf(made)?.slice(0, -1).join(".") === "process.env") return true;
  const isJson =
    made &&
    ts.isCallExpression(made) &&
    namePathOf(made.expression)?.join(".") === "JSON.stringify";
  if (isJson && inputsOf(value)[1]) return isOnlyNumbers(inputsOf(value)[1]!, app);
  // A text or a list has this method too, but it is called for numbers and dates.
  if (made && methodCalledBy(made) === "toLocaleString") {
    const owners = inputsOf(value)[0] && presentTypesOfValue(inputsOf(value)[0]!, app);
    return !owners?.some((type) => type.flags & StringLike || type.getNumberIndexType());
  }
  const members = presentTypesOfValue(value, app);
  // A union of constants is the author's own text.
  const isHarmless = (type: ts.Type): boolean =>
    Boolean(type.flags & (NumberLike | BigIntLike | BooleanLike | Never)) ||
    type.symbol?.name === "Date" ||
    (type.isStringLiteral() && type.value !== "");
  return members?.every(isHarmless) ?? false;
}

/** The `i` of `list.forEach((item, i) => …)`, which has no type if the list has none. */
function isIndex(node: ts.Node): boolean {
  if (!ts.isParameter(node) || node.parent.parameters[1] !== node) return false;
  return ["forEach", "map"].includes(methodCalledBy(node.parent.parent) ?? "");
}

/** Whether a value is a number or a list of numbers, such as the data of a chart. */
function isOnlyNumbers(value: Value, app: AppSummary): boolean {
  const isNumber = ({ flags }: ts.Type): boolean => Boolean(flags & (NumberLike | BooleanLike));
  const isRight = (type: ts.Type): boolean =>
    membersOf(type.getNumberIndexType() ?? type).every(isNumber);
  return presentTypesOfValue(value, app)?.every(isRight) ?? false;
}

function presentTypesOfValue(value: Value, app: AppSummary): readonly ts.Type[] | undefined {
  const typed = typeOf(value, app.program, (node) => app.typedViews().get(viewOf(node)!)?.types);
  return typed && membersOf(typed.type.getNonNullableType());
}
