import { ts } from "ts-morph";
import type { Frame, Path } from "./Value";

/** How often `for (let i = 0; i < list.length; i++)` turns, if the list is known. */
export function countOf(
  { initializer, condition, incrementor, statement }: ts.ForStatement,
  path: Path,
  frame: Frame,
): { counter: ts.VariableDeclaration; count: number } | undefined {
  if (!initializer || !ts.isVariableDeclarationList(initializer)) return undefined;
  if (!condition || !ts.isBinaryExpression(condition)) return undefined;
  const head = [initializer, condition, incrementor].map((part) => part?.getText()).join(";");
  const name = /^(?:let|var) (\w+) ?= ?0;\1 ?< ?[\w.]+\.length;(?:\1\+\+|\+\+\1)$/.exec(head)?.[1];
  const changes = new RegExp(`\\b${name} ?([-+]?=[^=]|\\+\\+|--)|\\.(push|splice|pop|shift)\\(`);
  if (!name || changes.test(statement.getText())) return undefined;
  const [bound, other] = frame.walk.evaluate(condition.right, path, frame);
  const shape = bound?.value.shape;
  return !other && shape?.kind === "constant" && typeof shape.value === "number"
    ? { counter: initializer.declarations[0]!, count: shape.value }
    : undefined;
}
