import { effectsOf } from "../domain/effects";
import type { Effect, Value } from "../domain/model";
import { makerOf } from "../domain/origin";
import { stringOf } from "../domain/values";
import { savedOn } from "../libraries/qframe/requestState";
import { ts } from "../program/compiler";
import type { AppSummary } from "../summaries/AppSummary";
import { placeholder } from "../summaries/html/documentsOf";
import { hole } from "../summaries/links/samples";
import type { Problem, Rule } from "./Rule";
import { arrivalsOf } from "./common/links";
import { outcomesOf } from "./common/outcomes";
import { areUnrelated, bindingsAmong, keyOf, keysByParameter, type Key } from "./data/keys";

/** The key of a row of one table is stored, looked up, compared or sent as the key of another. */
export const wrongKey: Rule = {
  code: "wrong-key",
  severity: "warning",
  *check(app) {
    if (app.data().databases.length === 0) return;
    for (const { effects } of app.commands.values()) {
      for (const { key, value } of bindingsAmong(effects, app))
        yield* checkUse(value, key, `is given to ${key.name}`, app);
    }
    for (const { effects } of [...app.commands.values(), ...app.pages]) {
      yield* checkComparisons(effects, app);
      for (const { call } of effectsOf("url", effects)) {
        for (const [name, value] of membersOf(call.args[1]))
          yield* checkSent(value, name, stringOf(call.args[0]), app);
      }
    }
    yield* checkRedirects(app);
    yield* checkLinks(app);
  },
};

function* checkUse(value: Value, wanted: Key, use: string, app: AppSummary): Iterable<Problem> {
  const key = keyOf(value, app);
  const made = makerOf(value);
  if (!key || !made || !areUnrelated(key, wanted)) return;
  const message = `${key.name} is a key of ${key.owner.name}, but ${use}, which is one of ${wanted.owner.name}. Take the right key, or correct the foreign key.`;
  yield { at: ts.isPropertyAccessExpression(made.parent) ? made.parent : made, message };
}

function* checkComparisons(effects: readonly Effect[], app: AppSummary): Iterable<Problem> {
  for (const { left, right } of effectsOf("comparison", effects)) {
    const key = keyOf(right, app);
    if (key) yield* checkUse(left, key, `is compared with ${key.name}`, app);
  }
}

function checkSent(
  value: Value,
  name: string,
  to: string | undefined,
  app: AppSummary,
): Iterable<Problem> {
  const command = app.commands.get(app.wiring.commands.get(to ?? "")?.name ?? "");
  const key = command && keysByParameter(app)(command.effects).get(name)?.key;
  return key ? checkUse(value, key, `${command.name} takes "${name}" for ${key.name}`, app) : [];
}

function membersOf(value: Value | undefined): Iterable<[string, Value]> {
  return value?.content.kind === "object" ? value.content.members : [];
}

/** A redirect takes the parameters of its route from its function, or else from the saved variables. */
function* checkRedirects(app: AppSummary): Iterable<Problem> {
  for (const [, { answer, computed, path }] of outcomesOf(app)) {
    if (answer?.kind !== "redirect") continue;
    const target = app.commands.get(app.wiring.commands.get(answer.command)?.name ?? "");
    const saved = [...(answer.isComputed ? [] : savedOn(path))].filter(
      ([name]) => target?.requiredParameters.includes(name) && !answer.given.includes(name),
    );
    for (const [name, value] of [...saved, ...computed.flatMap((one) => [...membersOf(one)])])
      yield* checkSent(value, name, answer.command, app);
  }
}

/** An address that is written out, with one computed part. */
function* checkLinks(app: AppSummary): Iterable<Problem> {
  for (const { link, command, query } of arrivalsOf(app)) {
    const [only, ...more] = link?.address.matchAll(placeholder) ?? [];
    const piece = only && more.length === 0 ? link!.pieces[Number(only[1])] : undefined;
    if (piece?.kind !== "hole" || !piece.value) continue;
    const inQuery = link!.address.slice(0, only!.index).includes("?");
    const names = inQuery
      ? [...query].flatMap(([name, text]) => (text === hole ? name : []))
      : command.requiredParameters;
    if (names.length === 1) yield* checkSent(piece.value, names[0]!, command.name, app);
  }
}
