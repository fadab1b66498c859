import { ts } from "../program/compiler";
import { fingerprintOf, quote } from "../program/syntax";
import { isAnyOrUnknown } from "../program/types";
import { unchecked, type Rule } from "./Rule";
import { linkFaults } from "./common/links";

/** These work alike whatever a list's items are. */
const listMembers = new Set(["length", "join", "includes"]);

/** The places at which a walk gave up, and the values whose types are not known. */
export const uncheckedCode: Rule = {
  code: "unchecked",
  severity: "note",

  *check(app) {
    for (const { at, message, advice } of app.gaps) yield unchecked(at, message, advice);
    for (const { at, message } of linkFaults("unchecked", app)) yield unchecked(at, message);
    const computed = [
      ...[...app.views.values()]
        .flatMap((view) => view.events("include"))
        .filter(({ isComputed }) => isComputed),
      ...app.renderings.filter(({ names }) => !names).map(({ call }) => call),
    ];
    for (const { node } of computed) {
      const message = "This name is computed, so the view is not checked with these variables.";
      yield unchecked(
        node,
        message,
        "Start it with a folder, or give it a type that lists the names.",
      );
    }
  },

  *checkView({ summary, checker, types, gaps }, { program }) {
    for (const { at, message, advice } of gaps) yield unchecked(at, message, advice);
    const told = new Set<string>();
    for (const read of summary.reads.keys()) {
      const owner = (read as ts.AccessExpression | ts.ForOfStatement).expression;
      if (!ts.isPropertyAccessExpression(owner) || told.has(fingerprintOf(owner))) continue;
      const [declaration] = types.originalsOf(
        checker.getSymbolAtLocation(owner.name)?.declarations,
      );
      if (!declaration || program.ownerOf(declaration) !== "app") continue;
      const type = checker.getTypeAtLocation(owner);
      const takesItems = !ts.isPropertyAccessExpression(read) || !listMembers.has(read.name.text);
      if (!isAnyOrUnknown(type) && !(takesItems && isAnyOrUnknown(type.getNumberIndexType())))
        continue;
      told.add(fingerprintOf(owner));
      const message = `${quote(owner)} has no type, so what the view does with it is unchecked.`;
      yield unchecked(owner, message, "Give it a type, in JavaScript with JSDoc.");
    }
  },
};
