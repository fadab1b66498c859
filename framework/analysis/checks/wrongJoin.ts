import type { Rule } from "./Rule";
import { areUnrelated, keyAt } from "./data/keys";
import { checkedQueriesOf, placeOfQuery } from "./data/queries";
import { readSql } from "./data/readSql";

/** A query matches a foreign key with the key of another table than the one that it refers to. */
export const wrongJoin: Rule = {
  code: "wrong-join",
  severity: "warning",
  *check(app) {
    for (const query of checkedQueriesOf(app)) {
      if (query.error || query.reads.length + query.writes.length < 2) continue;
      const { code, resolve } = readSql(query);
      for (const [, ...names] of code.matchAll(/(\w+\.\w+)\s*=\s*(\w+\.\w+)/g)) {
        const [a, b] = names.map((name) => keyAt(resolve(name), query.database));
        if (!a || !b || !areUnrelated(a, b)) continue;
        const message = `${a.name} is a key of ${a.owner.name}, and ${b.name} is one of ${b.owner.name}, so this pairs unrelated rows. Join by the column that refers to the other table.`;
        yield { at: placeOfQuery(query), message };
      }
    }
  },
};
