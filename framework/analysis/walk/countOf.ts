import { ts } from "ts-morph";
import type { Frame, Path } from "./Value";

/** Up to a number, a loop is only gone through if it is as short as one of retries. */
const maxTurns = 10;

/** The first value of the counter in `for (let i = 0; i < 3; i++)`, and the one that ends the loop. */
export function countOf(
  { initializer, condition, incrementor, statement }: ts.ForStatement,
  path: Path,
  frame: Frame,
): { counter: ts.VariableDeclaration; first: number; end: number } | undefined {
  if (!initializer || !ts.isVariableDeclarationList(initializer)) return undefined;
  if (!condition || !ts.isBinaryExpression(condition)) return undefined;
  const head = [initializer, condition, incrementor].map((part) => part?.getText()).join(";");
  const [, name, from, orEqual, limit] =
    /^(?:let|var) (\w+) ?= ?([01]);\1 ?<(=?) ?([\w.]+);(?:\1\+\+|\+\+\1|\1 ?\+= ?1)$/.exec(head) ??
    [];
  const changes = new RegExp(
    `\\b(${name}|${limit}) ?([-+]?=[^=]|\\+\\+|--)|\\.(push|splice|pop|shift)\\(`,
  );
  if (!name || changes.test(statement.getText())) return undefined;
  const [bound, other] = frame.walk.evaluate(condition.right, path, frame);
  const shape = bound?.value.shape;
  if (other || shape?.kind !== "constant" || !Number.isInteger(shape.value)) return undefined;
  const first = Number(from);
  const end = Math.max(first, Number(shape.value) + (orEqual ? 1 : 0));
  const short = limit!.endsWith(".length") || end - first <= maxTurns;
  return short ? { counter: initializer.declarations[0]!, first, end } : undefined;
}
