import { columnsAskedToBePresent } from "../../libraries/kysely";
import { ts } from "../../program/compiler";
import { memoize } from "../../program/memoize";
import { contains, methodCalledBy, nodesIn, targetOf, testingMethods } from "../../program/syntax";
import type { AppSummary } from "../../summaries/AppSummary";
import type { CommandSummary } from "../../summaries/commands/CommandSummary";

/** The views and commands that have had a value before it is read. */
export interface Picking {
  readonly views: readonly ts.SourceFile[];
  readonly commands: readonly CommandSummary[];
}

/** A place that names a property. It `lasts` if it fills a collection, which may outlive its request. */
interface Mention {
  readonly name: string;
  readonly node: ts.Node;
  readonly lasts?: boolean;
}

const addingMethods = new Set<unknown>(["push", "add", "set"]);

/**
 * Whether code may have made sure that a property is there, in a way that no type shows: by assigning
 * it, or by picking items or rows by it. Code that only other commands run does not count.
 */
export function mayBeEnsured(
  property: string,
  { views, commands }: Picking,
  app: AppSummary,
): boolean {
  const isForOthers = (node: ts.Node): boolean => {
    const owner = ts.findAncestor(node, (one) => enteredIn(app).has(one));
    return (
      !!owner &&
      !commands.some(({ functions }) => functions.has(owner as ts.FunctionLikeDeclaration))
    );
  };
  return [...app.program.files, ...views]
    .flatMap(mentionsIn)
    .some(
      ({ name, node, lasts }) =>
        comparable(name) === comparable(property) && (lasts || !isForOthers(node)),
    );
}

const enteredIn = memoize(
  ({ commands }: AppSummary) =>
    new Set<ts.Node>([...commands.values()].flatMap(({ functions }) => [...functions])),
);

const mentionsIn = memoize((file: ts.SourceFile): Mention[] => {
  const namesIn = (node: ts.Node): Mention[] =>
    nodesIn(node, ts.isIdentifier).map(({ text }) => ({ name: text, node }));
  const callbacks = nodesIn(file, ts.isCallExpression)
    .filter((call) => testingMethods.has(methodCalledBy(call)))
    .flatMap((call) => call.arguments);
  // An `if` picks when it adds to a list, or when it skips the code that does.
  const tests = nodesIn(file, ts.isIfStatement)
    .filter(({ thenStatement, parent }) => {
      const decided = contains(thenStatement, ts.isContinueStatement) ? parent : thenStatement;
      return contains(decided, (node) => addingMethods.has(methodCalledBy(node)));
    })
    .map(({ expression }) => expression);
  const assigned = nodesIn(file, ts.isPropertyAccessExpression).filter(
    (node) => targetOf(node.parent) === node,
  );
  return [
    ...callbacks.flatMap(namesIn),
    ...tests.flatMap(namesIn).map((mention) => ({ ...mention, lasts: true })),
    ...assigned.map((node) => ({ name: node.name.text, node })),
    ...columnsAskedToBePresent(file),
  ];
});

/** The column `due_at` is the property `dueAt`. */
function comparable(name: string): string {
  return name.replaceAll("_", "").toLowerCase();
}
