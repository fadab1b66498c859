import { effectsOf } from "../../domain/effects";
import { identitiesIn, identity, isPartOf, type Identity } from "../../domain/Identity";
import type { Path, Place } from "../../domain/model";
import { mayHoldAnything } from "../../domain/paths";
import { trailOf } from "../../domain/values";
import { mayGoOnTo } from "../../libraries/qframe/endings";
import { methodIdentity, savedOn } from "../../libraries/qframe/requestState";
import { ts } from "../../program/compiler";
import { contains, isInside } from "../../program/syntax";
import { testsAround } from "../../program/testsAround";
import { viewOf } from "../../program/View";
import { isViewVariable, nameReadFromLocals } from "../../program/viewNames";
import type { Outcome } from "../commands/CommandSummary";
import type { Occasion } from "./Page";

/** Whether the view catches the error, or has asked `locals` for the name in any way. */
export function isReadyForMiss(name: string, { path, frame }: Place): boolean {
  if (frame.interpreter.walk.thrown !== undefined) return true;
  const asks = (node: ts.Node): boolean =>
    nameReadFromLocals(node) === name ||
    (ts.isCallExpression(node) &&
      contains(node, (one) => isViewVariable(one, "locals")) &&
      node.arguments.some((arg) => ts.isStringLiteralLike(arg) && arg.text === name));
  return [...path.facts.values()]
    .flatMap(({ subject }) => trailOf(subject))
    .some((node) => ts.isExpression(node) && viewOf(node) && contains(node, asks));
}

/** Whether some request really comes to this read without the variable. */
export function isMissCertain(
  name: string,
  { node, path }: Place,
  includes: readonly ts.Node[],
  { role, command, outcome }: Occasion,
): boolean {
  if (role === "alone" || mayHoldAnything.isOn(path)) return false;
  if (!command || !outcome) return true;
  // A guard may know of a filter's variable by ways that cannot be followed.
  if (command.guards.length > 0 && !outcome.isRefusal && command.filtered.has(name)) return false;

  const savers = command.outcomes.filter((other) => savedOn(other.path).has(name));
  const saves = effectsOf("save", command.effects).filter((save) => save.name === name);
  if (saves.some((save) => mayGoOnTo(save.node, path))) return false;
  if (!outcome.isKnown) return savers.length === 0;
  const hasFragment = outcome.answer?.kind === "view" && outcome.answer.fragment !== undefined;
  // The command may ask by the headers, as the target does, whether the whole page is wanted.
  if (hasFragment && savers.some((other) => differInHeaders(outcome, other))) {
    return role === "fragment" && asksForFragment(outcome.path);
  }

  // A test that cannot be decided may be what tells this outcome from one that saves the variable.
  const tests = undecidedTests(name, path, [node, ...includes]);
  const tellsStatus = tests.some((test) =>
    contains(test, (one) => isViewVariable(one, "form") || isViewVariable(one, "message")),
  );
  return !savers.some(
    (other) =>
      showTheSameView(outcome, other) &&
      !differInHeaders(outcome, other) &&
      (tellsStatus || (tests.length > 0 && other.status === outcome.status)),
  );
}

/** The tests around these nodes whose answer the walk had to guess. */
function undecidedTests(name: string, { facts }: Path, nodes: readonly ts.Node[]): ts.Node[] {
  const itself = identity.named("variable", name);

  // After the command's `if (user.admin)`, the view's `if (user)` is plainly too little.
  const isTooLittle = (about: Identity): boolean =>
    [...facts.keys()].some(
      (other) =>
        other !== identity.property(about, "length") &&
        [...identitiesIn(other)].some((part) => isPartOf(part, about)),
    );
  const subjects = [...facts]
    .filter(([about]) => !identitiesIn(about).has(itself) && !isTooLittle(about))
    .flatMap(([, { subject }]) => trailOf(subject));
  return nodes.flatMap(testsAround).filter((test) => subjects.some((one) => isInside(one, test)));
}

function showTheSameView({ answer: a }: Outcome, { answer: b }: Outcome): boolean {
  return a?.kind === "view" && b?.kind === "view" && a.name === b.name;
}

/** Whether only the request's headers tell two outcomes apart. No test of a view's data stands for those. */
function differInHeaders(a: Outcome, b: Outcome): boolean {
  const differing = [...a.path.facts].filter(([about, fact]) => {
    const other = b.path.facts.get(about);
    return (
      about !== methodIdentity &&
      other &&
      (other.truthy !== fact.truthy || other.equals?.id !== fact.equals?.id)
    );
  });
  return differing.length > 0 && differing.every(([about]) => about.kind === "header");
}

function asksForFragment({ facts }: Path): boolean {
  return ["hx-request", "turbo-frame"].some(
    (name) => facts.get(identity.named("header", name))?.truthy,
  );
}
