import { ts } from "ts-morph";
import { columnsAskedToBePresent } from "../../libraries/kysely";
import { memoize } from "../../program/memoize";
import { contains, methodCalledBy, nodesIn } from "../../program/syntax";

const pickingMethods = new Set<unknown>(["filter", "find", "findLast", "every", "some"]);
const addingMethods = new Set<unknown>(["push", "add", "set"]);

/** Whether one of these files picks items or rows by this property, which their type does not show. */
export function isPickedBy(name: string, files: readonly ts.SourceFile[]): boolean {
  return files.some((file) => namesThatPickIn(file).has(comparable(name)));
}

const namesThatPickIn = memoize((file: ts.SourceFile) => {
  const callbacks = nodesIn(file, ts.isCallExpression)
    .filter((call) => pickingMethods.has(methodCalledBy(call)))
    .flatMap((call) => call.arguments);
  // An `if` picks when it adds to a list, or when it skips the code that does.
  const tests = nodesIn(file, ts.isIfStatement)
    .filter(({ thenStatement, parent }) => {
      const decided = contains(thenStatement, ts.isContinueStatement) ? parent : thenStatement;
      return contains(decided, (node) => addingMethods.has(methodCalledBy(node)));
    })
    .map(({ expression }) => expression);
  const names = [...callbacks, ...tests]
    .flatMap((node) => nodesIn(node, ts.isIdentifier))
    .map(({ text }) => text);
  return new Set([...names, ...columnsAskedToBePresent(file)].map(comparable));
});

/** The column `due_at` is the property `dueAt`. */
function comparable(name: string): string {
  return name.replaceAll("_", "").toLowerCase();
}
