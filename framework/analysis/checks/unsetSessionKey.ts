import { findMisspelling, suggest } from "../../errors";
import { effectsOf } from "../domain/effects";
import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { methodCalledBy, nodesIn } from "../program/syntax";
import { unchecked, type Rule } from "./Rule";
import { listOf } from "./common/wording";

/** The session is asked for a key that nothing in the app sets. */
export const unsetSessionKey: Rule = {
  code: "unset-session-key",
  severity: "warning",
  *check({ commands, program }) {
    const uses = [...commands.values()].flatMap(({ effects }) => effectsOf("session", effects));
    const set = uses.filter(({ method }) => method === "set");
    const keys = new Set(set.flatMap(({ key }) => key ?? []));
    for (const { method, key, node } of uses) {
      if (method === "set" || key === undefined || keys.has(key)) continue;
      if (keysWrittenIn(program).has(key)) continue;
      if (set.some((one) => one.key === undefined)) {
        yield unchecked(
          node,
          `Whether the session's "${key}" is ever set could not be worked out.`,
        );
        continue;
      }
      const others = listOf([...keys].map((one) => `"${one}"`));
      const misspelling = findMisspelling(key, keys);
      // To delete a key that an older version of the app has set does no harm.
      if (method === "delete" && !misspelling) continue;
      const fix =
        suggest(misspelling) ||
        (others ? ` The app sets ${others}: use that key, or set this one.` : " Set it first.");
      const result = method === "get" ? "this is always undefined" : "this deletes nothing";
      yield {
        at: node,
        message: `Nothing sets "${key}" in the session, so ${result}.${fix}`,
        misspelling,
      };
    }
  },
};

/** The keys that are set by code which no walk may have come to, such as a callback of a package. */
const keysWrittenIn = memoize(({ files, checker }: AppProgram): Set<string> => {
  const calls = files.flatMap((file) => nodesIn(file, ts.isCallExpression));
  return new Set(
    calls.flatMap((call) => {
      const [key] = call.arguments;
      if (methodCalledBy(call) !== "set" || !key || !ts.isStringLiteralLike(key)) return [];
      const owner = checker.getTypeAtLocation(
        (call.expression as ts.PropertyAccessExpression).expression,
      );
      const maySession =
        owner.getNonNullableType().getProperty("regenerate") || owner.flags & ts.TypeFlags.Any;
      return maySession ? key.text : [];
    }),
  );
});
