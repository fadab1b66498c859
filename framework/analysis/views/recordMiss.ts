import { ts } from "ts-morph";
import { savedOn } from "../commands/requestState";
import type { Miss, ViewModel } from "../Model";
import { conditionsOf } from "../source/conditionsOf";
import { isInside } from "../source/descendants";
import { trailOf } from "../source/typeOf";
import { escapedSlot } from "../walk/paths";
import type { Place } from "../walk/Value";

/** Notes that a view reads a variable that is not there. `includes` are the calls that led there. */
export function recordMiss(
  view: ViewModel,
  miss: Omit<Miss, "doubt">,
  { node, path, frame }: Place,
  includes: readonly ts.Node[],
): void {
  const { name, page } = miss;
  const { command, outcome } = page;
  const isCaught = frame.walk.thrown !== undefined;
  // Any test of `locals.name` counts, also one such as `Array.isArray` whose answer is not known.
  const mention = new RegExp(`\\blocals\\W+${name.replaceAll("$", "\\$")}(?![\\w$])`);
  const subjects = [...path.facts.values()].flatMap(({ subject }) => trailOf(subject));
  if (isCaught || subjects.some((one) => ts.isExpression(one) && mention.test(one.getText())))
    return;

  // A test that cannot be decided may be what tells this outcome from one that saves the variable.
  const keys = [...path.facts.keys()];
  const undecided = [...path.facts]
    .filter(([key]) => !key.includes(`variable ${name}`))
    // After the command's `if (user.admin)`, the view's `if (user)` is plainly too little.
    .filter(
      ([key]) => !keys.some((other) => other.includes(`${key}.`) && other !== `${key}.length`),
    )
    .flatMap(([, { subject }]) => trailOf(subject));
  const tests = [node, ...includes]
    .flatMap(conditionsOf)
    .filter((test) => undecided.some((subject) => isInside(subject, test)));
  const tellsStatus =
    outcome?.known === false || tests.some((test) => /\b(form|message)\b/.test(test.getText()));
  const elsewhere = command?.outcomes.some(
    (other) =>
      (tellsStatus || (tests.length > 0 && other.status === outcome?.status)) &&
      savedOn(other.path).has(name),
  );
  const vouched = command?.guarded && !outcome?.refusal && command.filtered.has(name);
  const doubt = Boolean(page.loose || vouched || elsewhere || path.slots.has(escapedSlot));
  if (!view.misses.has(node)) view.misses.set(node, []);
  view.misses.get(node)!.push({ ...miss, doubt });
}
