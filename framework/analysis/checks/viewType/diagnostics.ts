import { ts } from "../../program/compiler";
import { contains, isNamed, namePathOf, withoutParentheses } from "../../program/syntax";
import type { Problem } from "../Rule";
import { judgeAbsence } from "./absence";
import { judgeArgument, judgeArgumentCount, judgeCall, judgeLoop } from "./calls";
import type { Complaint, Judge } from "./Complaint";
import { judgeArithmetic, judgeComparison } from "./operators";
import { judgeProperty } from "./properties";

const throws: Judge = ({ node, text }) => ({ at: node, message: text });
const warns: Judge = ({ node, text }) => ({ at: node, message: text, isHarmless: true });
const isMoot: Judge = () => undefined;
/** `if (locals.name)` is how a view asks whether it was given a variable, so it is no forgotten call. */
const judgeUncalled: Judge = (complaint) =>
  isOfLocals(complaint.node, complaint.view.checker) || isAskedFor(complaint)
    ? undefined
    : warns(complaint);

/** The compiler's diagnostics by their numbers. One that is not listed is a warning. */
const judges: readonly (readonly [Judge, readonly number[]])[] = [
  [judgeProperty, [2339, 2550, 2551, 2568, 2576, 7053]],
  [judgeAbsence, [2531, 2532, 2533, 18047, 18048, 18049]],
  [judgeCall, [2348, 2349, 2351, 6234]],
  [judgeLoop, [2461, 2488, 2495]],
  [judgeArgumentCount, [2554, 2555]],
  [judgeArgument, [2345, 2769]],
  [judgeComparison, [2367, 2678]],
  [judgeArithmetic, [2356, 2362, 2363, 2365]],
  [judgeUncalled, [2774]],
  // A constant is assigned to, or a name is used before its `let`, `const` or `class`.
  [throws, [2448, 2449, 2588]],
  // A JavaScript variable or object has no declared type, so it may be given anything.
  [isMoot, [2322, 2353, 2403, 2412, 2454, 2559, 2560, 2561, 2739, 2740, 2741, 2790, 2820]],
  // A name or a function may be declared twice, and a later key of an object wins.
  [isMoot, [2300, 2393, 2630, 2783]],
  // `private`, `protected` and `readonly` bind only TypeScript.
  [isMoot, [2341, 2445, 2446, 2540, 2542, 2704]],
  // A view cannot give a type to `unknown`, to `this` or to a spread, nor write `!`.
  [isMoot, [2571, 18046, 2683, 2556, 2698, 2721, 2722, 2723, 2575]],
  // Any value may be a key, be looped over with `in`, or stand beside `in` and `instanceof`.
  [isMoot, [2358, 2359, 2405, 2407, 2464, 2493, 2536, 2537, 2538, 2638]],
  // The rule for promises in conditions reports this in its own words.
  [isMoot, [2801]],
];

const judgeByNumber = new Map(
  judges.flatMap(([judge, numbers]) => numbers.map((one) => [one, judge] as const)),
);

export function judgeDiagnostic(number: number, complaint: Complaint): Problem | undefined {
  // From 6000 on, the compiler asks for annotations and style, which a view cannot have.
  const isAboutStyle = number >= 6000 && number < 18000;
  return (judgeByNumber.get(number) ?? (isAboutStyle ? isMoot : warns))(complaint);
}

/** `locals.name`, or a variable of the view that holds it. */
function isOfLocals(node: ts.Node, checker: ts.TypeChecker): boolean {
  const declared = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)?.valueDeclaration;
  if (declared && ts.isBindingElement(declared))
    return isNamed(declared.parent.parent.initializer, "locals");
  const source = (declared && ts.isVariableDeclaration(declared) && declared.initializer) || node;
  const path = namePathOf(source);
  return path?.length === 2 && path[0] === "locals";
}

/** A variable of which the view also asks `typeof`. */
function isAskedFor({ node, view }: Complaint): boolean {
  const asks = (one: ts.Node): boolean =>
    ts.isTypeOfExpression(one) &&
    ts.isIdentifier(node) &&
    isNamed(withoutParentheses(one.expression), node.text);
  return contains(view.code.body, asks);
}
