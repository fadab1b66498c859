import type { Case } from "../cases";

const using = (code: string, above = ""): Case => ({
  above,
  run: `const session = await request.getSession(); ${code} return OK;`,
});
const finds = ["unset-session-key"];

export const cases: Record<string, Case> = {
  "a key that is set": using('session.set("visitor", 1); session.get("visitor");'),
  "another key": {
    ...using('session.get("visitorNumber");'),
    finds,
    says: 'Nothing sets "visitorNumber"',
  },
  "a constant, through a helper": {
    ...using(
      "read(session);",
      'const key = "vistor"; const read = (from: { get(key: string): unknown }) => from.get(key);',
    ),
    finds,
    says: 'Did you mean "visitor"?',
  },
  "a misspelt delete": { ...using('session.delete("visiter");'), finds, says: "deletes nothing" },
  "a key of a map": using('new Map().get("nowhere");'),
};
