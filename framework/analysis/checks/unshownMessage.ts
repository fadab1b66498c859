import { effectsOf } from "../domain/effects";
import { ts } from "../program/compiler";
import { isNamed, nodesIn } from "../program/syntax";
import type { View } from "../program/View";
import type { Rule } from "./Rule";

/** Commands set messages, and the app's layout, like all its views, has no place for them. */
export const unshownMessage: Rule = {
  code: "unshown-message",
  severity: "warning",
  *check({ commands, views }) {
    const allViews = [...views.values()].map(({ view }) => view);
    const layout = allViews.find(({ code }) => code?.variables.has("body"));
    if (!layout || allViews.some(mayShowMessage)) return;
    const all = [...commands.values()];
    if (all.some(({ effects }) => effectsOf("messageRead", effects).length > 0)) return;
    const [first] = all
      .filter(({ outcomes }) => outcomes.some(({ answer }) => answer && answer.kind !== "other"))
      .flatMap(({ effects }) => effectsOf("message", effects));
    if (!first) return;
    const message = `No view shows this message, or any other. Print <%= message %> in ${layout.name}.ejs.`;
    yield { at: first.node, message };
  },
};

function mayShowMessage({ code }: View): boolean {
  if (!code || code.variables.has("message")) return true;
  return nodesIn(code.body, ts.isIdentifier).some(
    (node) =>
      isNamed(node, "locals") &&
      (!ts.isPropertyAccessExpression(node.parent) || node.parent.name.text === "message"),
  );
}
