import type { Rule } from "./Rule";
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
      const { tables } = query.database.scratch;
      /** A key that is a foreign key too, as in a table that adds to another, stands for its parent's. */
      const sideOf = (name: string) => {
        const { table, column } = resolve(name) ?? {};
        if (!table || !column) return undefined;
        let owner = column.parent ?? (column.isKey ? table.name.toLowerCase() : undefined);
        for (let turn = 0; owner && turn < 4; turn++)
          owner = tables.get(owner)?.columns.find(({ isKey }) => isKey)?.parent ?? owner;
        const isOwnKey = !column.parent;
        return owner && tables.has(owner)
          ? { owner, isOwnKey, name: `${table.name}.${column.name}` }
          : undefined;
      };
      for (const [, left, right] of code.matchAll(/(\w+\.\w+)\s*=\s*(\w+\.\w+)/g)) {
        const [a, b] = [sideOf(left!), sideOf(right!)];
        if (!a || !b || a.owner === b.owner) continue;
        // Two tables may share their keys without saying so, unless one refers to the other.
        const refersTo = (from: string, to: string): boolean =>
          tables.get(from)!.columns.some(({ parent }) => parent === to);
        if (a.isOwnKey && b.isOwnKey && !refersTo(a.owner, b.owner) && !refersTo(b.owner, a.owner))
          continue;
        const message = `${a.name} is a key of ${a.owner}, and ${b.name} is one of ${b.owner}, so this pairs unrelated rows. Join by the column that refers to the other table.`;
        yield { at: placeOfQuery(query), message };
      }
    }
  },
};
