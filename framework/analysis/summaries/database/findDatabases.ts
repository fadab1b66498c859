import { effectsOf } from "../../domain/effects";
import type { Effect, EffectOf, Value } from "../../domain/model";
import { current, emptyPath } from "../../domain/paths";
import { flatten, textOf } from "../../domain/texts";
import { isNullish, trailOf } from "../../domain/values";
import type { AbstractInterpreter } from "../../interpreter/AbstractInterpreter";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import {
  contains,
  declaredName,
  isNamed,
  methodCalledBy,
  namePathOf,
  nodesIn,
} from "../../program/syntax";
import { sliceOf, type Slice } from "./sliceOf";

/** A call of `openDatabase`, and what it is given. */
export interface Opening {
  readonly node: ts.CallExpression;
  /** Whether a DSN in the source names SQLite, and whether it can be given any other. */
  readonly namesSqlite: boolean;
  readonly mayBeMysql: boolean;
  /** Its migrations, as far as they are known without running anything. */
  readonly given: Value | undefined;
  readonly hasMigrations: boolean;
  readonly hasPlugins: boolean;
  /** Each is missing if it is not given, or needs what only `open()` has. */
  readonly slices: { readonly migrations: Slice | undefined; readonly plugins: Slice | undefined };
}

/** `walked` is what `open()` does. A call that it did not come to is looked at on its own. */
export function findDatabases(
  walked: readonly Effect[],
  interpreter: AbstractInterpreter,
): Opening[] {
  const { app } = interpreter;
  const calls = effectsOf("database", walked);
  for (const node of app.files.flatMap((file) => nodesIn(file, ts.isCallExpression))) {
    if (namePathOf(node.expression)?.at(-1) !== "openDatabase") continue;
    if (calls.some((call) => call.node === node)) continue;
    const { effects } = interpreter.run((frame) => interpreter.evaluate(node, emptyPath, frame));
    calls.push(...effectsOf("database", effects).filter((call) => call.node === node));
  }

  // A helper may open several databases, and several paths may open one.
  const groups = new Map<string, EffectOf<"database">[]>();
  const nodes = calls.map(({ node }) => node);
  for (const call of calls) {
    const key = `${nodes.indexOf(call.node)} ${optionOf(call, "migrations")?.content.id.serial}`;
    groups.set(key, [...(groups.get(key) ?? []), call]);
  }
  return [...groups.values()].map((group) => openingOf(group, app));
}

function openingOf(calls: readonly EffectOf<"database">[], app: AppProgram): Opening {
  const call = calls[0]!;
  const dsns = calls.map(({ args: [dsn], node }) => (dsn ? flatten(textOf(dsn, node), "?") : ""));
  const isSqlite = (dsn: string): boolean => dsn.startsWith("sqlite:");
  const [given, plugins] = [optionOf(call, "migrations"), optionOf(call, "plugins")];
  const provider = given ? undefined : providerIn(app);
  const slice = (value: Value | undefined): Slice | undefined => {
    for (const node of trailOf(value).filter(ts.isExpression)) {
      const found = sliceOf(node, app);
      // What stands before a call in the trail is only a part of how the call made its result.
      if (found || ts.isCallExpression(node)) return found;
    }
    return undefined;
  };
  return {
    node: call.node as ts.CallExpression,
    namesSqlite: dsns.some(isSqlite),
    mayBeMysql: !dsns.every(isSqlite),
    given,
    hasMigrations: Boolean(given ?? provider),
    hasPlugins: plugins !== undefined,
    slices: {
      migrations: provider ? sliceOf(provider, app) : slice(given),
      plugins: slice(plugins),
    },
  };
}

/** One option of `openDatabase`. If the options are not known, it gives them whole, to be read when run. */
function optionOf(
  { args: [, given], path }: EffectOf<"database">,
  name: string,
): Value | undefined {
  if (!given || isNullish(given)) return undefined;
  const { content } = current(given, path);
  if (content.kind !== "object") return given;
  const option = content.members.get(name);
  return option && !isNullish(option) ? option : undefined;
}

/** The `provider` of an app that runs Kysely's own `Migrator`. */
function providerIn(app: AppProgram): ts.Expression | undefined {
  const [options] = app.files
    .flatMap((file) => nodesIn(file, ts.isNewExpression))
    .filter((node) => isNamed(node.expression, "Migrator"))
    .flatMap((node) => node.arguments?.filter(ts.isObjectLiteralExpression) ?? []);
  const provider = options?.properties.find((one) => declaredName(one) === "provider");
  if (provider && ts.isShorthandPropertyAssignment(provider)) return provider.name;
  return provider && ts.isPropertyAssignment(provider) ? provider.initializer : undefined;
}

/** Whether some code changes the plugins of a database after it is opened. */
export function changesPlugins(app: AppProgram): boolean {
  const changes = (node: ts.Node): boolean =>
    /^with(Plugin|outPlugins)$/.test(methodCalledBy(node) ?? "");
  return app.files.some((file) => contains(file, changes));
}
