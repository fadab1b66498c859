import { METHODS } from "node:http";
import { scriptMethod } from "../../../rules/methods";
import type { Place, Value } from "../../domain/model";
import { isConstant, itemsOf, stringOf, trailOf } from "../../domain/values";
import { instantiate } from "../../interpreter/calls";
import { member } from "../../interpreter/members";
import { ts } from "../../program/compiler";
import { targetOf } from "../../program/syntax";
import type { CommandSummary } from "./CommandSummary";

/** A member of one of these names is only taken for a rule if its value is like that rule's. */
const rules: Record<string, (value: Value) => boolean> = {
  guards: ({ content }) => content.kind === "function" || "call" in content,
  methods: (value) => [...METHODS, scriptMethod].includes(stringOf(value)?.toUpperCase() ?? ""),
  internal: (value) => isConstant(value, true),
};

/** The rules that a command's class, or one of its parents, has as members of the instance. */
export function instanceRulesOf(type: Value, at: Place): CommandSummary["instanceRules"] {
  const [made] = instantiate(type, { ...at, args: [] });
  if (!made) return [];
  return Object.entries(rules).flatMap(([rule, fits]) => {
    const [found] = member(made.value, rule, { ...at, path: made.path });
    if (!found) return [];
    const items = found.value.content.kind === "list" ? itemsOf(found.value) : [found.value];
    const node = trailOf(found.value).find(
      ({ parent }) => parent && (ts.isPropertyDeclaration(parent) || targetOf(parent)),
    )?.parent;
    return items.length > 0 && items.every(fits) ? { rule, node: node ?? at.node } : [];
  });
}
