import { mergePaths } from "../domain/mergePaths";
import type { Fact, Frame, Path, Value } from "../domain/model";
import { keepLocals } from "../domain/paths";
import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { declaredName, fingerprintOf, nodesIn } from "../program/syntax";
import { spendSteps } from "./budget";
import { widenLocals } from "./widenLocals";

/** How a path leaves a statement. */
export interface Exit {
  readonly by: "next" | "break" | "continue" | "return";
  readonly path: Path;
  readonly value?: Value;
  readonly label?: string | undefined;
}

export function goOn(path: Path): Exit {
  return { by: "next", path, value: undefined, label: undefined };
}

export function withPath({ by, value, label }: Exit, path: Path): Exit {
  return { by, path, value, label };
}

/** Merges the paths that go on after a statement, as far as the code that follows allows. */
export function mergeAfter(statement: ts.Node, paths: Path[], frame: Frame): Path[] {
  if (paths.length < 2) return paths;
  // Comparing many paths is work too.
  spendSteps(frame.interpreter.walk, (paths.length ** 2) >> 4);
  const live =
    paths.length > 4
      ? widenLocals(
          paths.map((path) => forgetUnused(path, statement)),
          { node: statement, frame },
        )
      : paths;
  // A view has many independent `if`s. Only a test that comes up again keeps its paths apart.
  const comesUpAgain = ({ subject }: Fact): boolean =>
    subject?.node !== undefined &&
    isTestable(subject.node) &&
    (lastUsesIn(statement.getSourceFile()).get(fingerprintOf(subject.node)) ?? 0) > statement.end;
  const options = frame.scope ? { keepsApart: comesUpAgain } : {};
  return mergePaths(live.map(goOn), options).map(({ path }) => path);
}

/** Only a short expression is likely to be tested twice, and a long one is costly to compare. */
function isTestable(node: ts.Node): node is ts.Expression {
  return ts.isExpression(node) && node.end - node.pos < 200;
}

/** Where each expression of a file ends for the last time, by its fingerprint. */
const lastUsesIn = memoize(
  (file: ts.SourceFile) =>
    new Map(nodesIn(file, isTestable).map((node) => [fingerprintOf(node), node.end])),
);

/** Forgets the variables that no code after this statement names. */
function forgetUnused(path: Path, statement: ts.Node): Path {
  const scope = ts.findAncestor(statement, ts.isFunctionLike);
  if (!scope) return path;
  return keepLocals(
    path,
    (declaration) =>
      ts.findAncestor(declaration, ts.isFunctionLike) !== scope ||
      namesAfter(statement).has(declaredName(declaration)),
  );
}

/** A loop comes round again, and an inner function may be called at any time. */
const namesAfter = memoize((statement: ts.Node): ReadonlySet<unknown> => {
  const scope = ts.findAncestor(statement, ts.isFunctionLike)!;
  let from = statement.end;
  for (let node = statement; node !== scope; node = node.parent) {
    if (ts.isIterationStatement(node, false)) from = node.pos;
  }
  const names = nodesIn(scope, ts.isIdentifier).filter(
    (name) => name.pos >= from || ts.findAncestor(name, ts.isFunctionLike) !== scope,
  );
  return new Set(names.map(({ text }) => text));
});
