import { pathsWhere, testEqual } from "../domain/branches";
import { mayThrow } from "../domain/effects";
import { mergeStates } from "../domain/mergePaths";
import type { Frame, Path } from "../domain/model";
import { isDeclaredIn, keepLocals } from "../domain/paths";
import { constant } from "../domain/values";
import { ts } from "../program/compiler";
import { declare, testCondition } from "./declare";
import { goOn, mergeAfter, withPath, type Exit } from "./Exit";
import { runLoop } from "./runLoop";

/** Every way in which these paths can leave a list of statements. */
export function runStatements(nodes: readonly ts.Statement[], paths: Path[], frame: Frame): Exit[] {
  const done: Exit[] = [];
  let going = paths;
  for (const node of nodes) {
    const next: Path[] = [];
    for (const path of going) {
      for (const exit of run(node, path, frame)) {
        if (exit.by === "next") next.push(exit.path);
        else done.push(exit);
      }
    }
    going = mergeAfter(node, next, frame);
  }
  for (const path of going) done.push(goOn(path));
  return done;
}

function run(node: ts.Statement, path: Path, frame: Frame): Exit[] {
  const { interpreter } = frame;
  if (ts.isExpressionStatement(node)) {
    return interpreter.evaluate(node.expression, path, frame).map(({ path }) => goOn(path));
  }
  if (ts.isVariableStatement(node)) return declare(node.declarationList, path, frame).map(goOn);
  if (ts.isReturnStatement(node)) {
    if (!node.expression) return [{ by: "return", value: constant(undefined, node), path }];
    return interpreter
      .evaluate(node.expression, path, frame)
      .map(({ value, path }) => ({ by: "return", path, value, label: undefined }));
  }
  if (ts.isIfStatement(node)) {
    const branches = testCondition(node.expression, path, frame);
    const otherwise = node.elseStatement ? [node.elseStatement] : [];
    return [
      ...runStatements([node.thenStatement], pathsWhere(true, branches), frame),
      ...runStatements(otherwise, pathsWhere(false, branches), frame),
    ];
  }
  if (ts.isBlock(node)) {
    const outlives = (declaration: ts.Node): boolean =>
      !isDeclaredIn(declaration, node) ||
      !(ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.BlockScoped);
    const exits = runStatements(node.statements, [path], frame);
    return exits.map((exit) => withPath(exit, keepLocals(exit.path, outlives, path.locals)));
  }
  if (ts.isSwitchStatement(node)) return runSwitch(node, path, frame);
  if (ts.isTryStatement(node)) return runTry(node, path, frame);
  if (ts.isIterationStatement(node, false)) {
    return runLoop(node, path, frame, (paths, turn) =>
      runStatements([node.statement], paths, turn),
    );
  }
  if (ts.isBreakOrContinueStatement(node)) {
    return [
      { by: ts.isBreakStatement(node) ? "break" : "continue", label: node.label?.text, path },
    ];
  }
  if (ts.isLabeledStatement(node)) {
    const exits = run(node.statement, path, frame);
    return exits.map((exit) => (exit.label === node.label.text ? goOn(exit.path) : exit));
  }
  if (ts.isThrowStatement(node)) {
    for (const end of interpreter.evaluate(node.expression, path, frame))
      mayThrow({ ...end, frame });
    return [];
  }
  return [goOn(path)];
}

function runSwitch(node: ts.SwitchStatement, path: Path, frame: Frame): Exit[] {
  const { interpreter } = frame;
  const { clauses } = node.caseBlock;
  const runFrom = (index: number, paths: Path[]): Exit[] => {
    const statements = index < 0 ? [] : clauses.slice(index).flatMap((one) => one.statements);
    return runStatements(statements, paths, frame);
  };
  const exits = interpreter.evaluate(node.expression, path, frame).flatMap(({ value, path }) => {
    let unmatched = [path];
    const matched = clauses.flatMap((clause, index) => {
      if (!ts.isCaseClause(clause)) return [];
      const branches = unmatched
        .flatMap((path) => interpreter.evaluate(clause.expression, path, frame))
        .flatMap((label) => testEqual(value, label.value, label.path, frame));
      unmatched = pathsWhere(false, branches);
      return runFrom(index, pathsWhere(true, branches));
    });
    return [...matched, ...runFrom(clauses.findIndex(ts.isDefaultClause), unmatched)];
  });
  return exits.map((exit) => (exit.by === "break" && !exit.label ? goOn(exit.path) : exit));
}

function runTry(node: ts.TryStatement, path: Path, frame: Frame): Exit[] {
  const { walk } = frame.interpreter;
  const { catchClause, finallyBlock } = node;
  const outer = walk.thrown;
  const thrown: Path[] = [];
  let exits: Exit[];
  if (catchClause) walk.thrown = thrown;
  try {
    exits = run(node.tryBlock, path, frame);
  } finally {
    walk.thrown = outer;
  }
  if (catchClause) {
    // A throw ends the functions and blocks that it passes through, and their variables with them.
    const entries = (thrown.length > 0 ? thrown : [path]).map((one) =>
      goOn(keepLocals(one, (declaration) => path.locals.has(declaration))),
    );
    const paths = mergeStates(entries).map((entry) => entry.path);
    exits.push(...runStatements([catchClause.block], paths, frame));
  }
  if (!finallyBlock) return exits;
  return exits.flatMap((exit) =>
    run(finallyBlock, exit.path, frame).map((last) =>
      last.by === "next" ? { ...exit, path: last.path } : last,
    ),
  );
}
