import { identity } from "./Identity";
import type { Value } from "./model";
import { unknown } from "./values";

/** What several paths agree on of a value. An object loses the members in which they differ. */
export function commonPartOf(values: readonly (Value | undefined)[]): Value | undefined {
  const [first] = values;
  if (!first || values.some((one) => one?.content.id !== first.content.id)) return undefined;
  const { content } = first;
  if (content.kind !== "object" || values.every((one) => one!.content === content)) return first;
  const memberOf = (one: Value | undefined, name: string): Value | undefined =>
    one?.content.kind === "object" ? one.content.members.get(name) : undefined;
  const members = [...content.members.keys()].map((name): [string, Value] => [
    name,
    commonPartOf(values.map((one) => memberOf(one, name))) ??
      unknown(identity.property(content.id, name)),
  ]);
  return { ...first, content: { ...content, members: new Map(members) } };
}
