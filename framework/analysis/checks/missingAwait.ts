import { effectsOf } from "../domain/effects";
import type { Value } from "../domain/model";
import { isPending } from "../domain/promises";
import { typeOf } from "../domain/typeOf";
import { partsOf, trailOf } from "../domain/values";
import { savedOn } from "../libraries/qframe/requestState";
import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { quote } from "../program/syntax";
import { isPromise, membersOf } from "../program/types";
import { requiredOf } from "../../routing/Route";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary, Outcome } from "../summaries/commands/CommandSummary";
import { misusedPromisesIn } from "./missingAwait/misusedPromises";
import { testedPromises } from "./missingAwait/testedPromises";
import type { Problem, Rule } from "./Rule";
import { outcomesOf } from "./common/outcomes";

const problemsIn = memoize((program: AppProgram) =>
  memoize((node: ts.FunctionLikeDeclaration) => misusedPromisesIn(node, program)),
);

const problemsByCommand = new WeakMap<CommandSummary, Problem[]>();

/** The types in a command's functions stay as they are for as long as its summary lives. */
function problemsOf(command: CommandSummary, program: AppProgram): Problem[] {
  if (!problemsByCommand.has(command)) {
    const own = [...command.functions].filter((node) => program.ownerOf(node) === "app");
    problemsByCommand.set(command, own.flatMap(problemsIn(program)));
  }
  return problemsByCommand.get(command)!;
}

/** Code that a request runs tests a promise, or uses or sends it as if it were its result. */
export const missingAwait: Rule = {
  code: "missing-await",
  severity: "error",
  *check(app) {
    const { program } = app;
    const byType = [
      ...new Set([...app.commands.values()].flatMap((command) => problemsOf(command, program))),
    ];
    yield* byType;
    const told = new Set(byType.map(({ at }) => at));
    for (const { effects } of app.commands.values()) {
      yield* [...testedPromises(effects, program)].filter(({ at }) => !told.has(at));
      for (const { call } of effectsOf("url", effects)) {
        for (const { node } of call.args.slice(1, 2).flatMap(withParts).filter(isPending)) {
          const message = `${quote(node ?? call.node)} is a promise, which url() cannot put in an address. Await it.`;
          yield { at: node ?? call.node, message, isHarmless: true };
        }
      }
    }
    for (const [, outcome] of outcomesOf(app)) {
      for (const { value, consequence, fails } of valuesSentBy(outcome, app)) {
        if (!value.node || !mayBePromise(value, program)) continue;
        // A helper may have saved it, and the call that made it is where the `await` belongs.
        const at = trailOf(value).find(ts.isCallExpression) ?? value.node;
        const message = `${quote(at)} is a promise, ${consequence}. Await it.`;
        yield { at, message, isHarmless: !fails } satisfies Problem;
      }
    }
  },
};

function mayBePromise(value: Value, program: AppProgram): boolean {
  if (isPending(value)) return true;
  if (value.awaited || ts.isAwaitExpression(value.node!)) return false;
  const type = typeOf(value, program)?.type;
  return type !== undefined && membersOf(type.getNonNullableType()).some(isPromise);
}

/** A value, and all that it holds at any depth. */
function withParts(value: Value): Value[] {
  const all = new Set([value]);
  for (const one of all) for (const part of isPending(one) ? [] : partsOf(one)) all.add(part);
  return [...all];
}

/** The values that an outcome's target sends as they are. */
function valuesSentBy(
  { answer, path, computed }: Outcome,
  { wiring }: AppSummary,
): { value: Value; consequence: string; fails: boolean }[] {
  const saved = (name: string): Value[] =>
    [savedOn(path).get(name)].filter((one) => one !== undefined);
  if (answer?.kind === "other") {
    return answer.variables.flatMap(({ name, required }) => {
      const consequence = required
        ? `which ${answer.maker}() cannot send`
        : `which ${answer.maker}() sends as {}`;
      const values = saved(name).flatMap(withParts);
      return values.map((value) => ({ value, consequence, fails: required }));
    });
  }
  if (answer?.kind !== "redirect") return [];
  const [route] = wiring.router.routesOf(wiring.commands.get(answer.command)?.name ?? "");
  const isGiven = (name: string): boolean =>
    answer.given.includes(name) ||
    computed.some(({ content }) => content.kind !== "object" || content.members.has(name));
  const taken = (route ? requiredOf(route) : []).filter(({ name }) => !isGiven(name));
  const values = [...taken.flatMap(({ name }) => saved(name)), ...computed.flatMap(partsOf)];
  return values.map((value) => ({
    value,
    consequence: "which a redirect cannot put in its address",
    fails: true,
  }));
}
