import { ts } from "ts-morph";
import { bind } from "./bind";
import { forgetDead } from "./forgetDead";
import { countOf } from "./countOf";
import { current, digestOf, leave, shareDoubt, thin, withSlot } from "./paths";
import { isSame, isTruthy, type Answer } from "./tests";
import { constant, keyAt, unknown } from "./Value";
import type { Fact, Frame, Path, Value } from "./Value";

/** How a path leaves a statement. */
export interface Exit {
  readonly by: "next" | "break" | "continue" | "return";
  readonly path: Path;
  readonly value?: Value;
  readonly label?: string | undefined;
}

const next = (path: Path): Exit => ({ by: "next", path });

export function runStatements(nodes: readonly ts.Statement[], paths: Path[], frame: Frame): Exit[] {
  const done: Exit[] = [];
  let going = paths.map(next);
  for (const node of nodes) {
    const exits = going.flatMap(({ path }) => run(node, path, frame));
    done.push(...exits.filter(({ by }) => by !== "next"));
    going = thinExits(
      exits.filter(({ by }) => by === "next"),
      node,
      frame,
    );
  }
  return [...done, ...going];
}

function thinExits(all: Exit[], after: ts.Node, frame: Frame): Exit[] {
  // Comparing many paths is work too.
  frame.walk.steps -= (all.length ** 2) >> 4;
  const exits =
    all.length > 4 ? all.map((exit) => ({ ...exit, path: forgetDead(exit.path, after) })) : all;
  const marks = ({ by, value, label }: Exit): string[] => [by + label + (value && digestOf(value))];
  if (!frame.scope) return thin(exits, { marks });
  // A view has many independent `if`s. Only a test that comes up again keeps its paths apart.
  const { text } = after.getSourceFile();
  const matters = ({ subject }: Fact): boolean =>
    subject?.node !== undefined && text.includes(subject.node.getText(), after.end);
  return thin(exits, { marks, matters });
}

function test(node: ts.Expression, path: Path, frame: Frame): Answer[] {
  const results = frame.walk.evaluate(node, path, frame);
  return results.flatMap((result) => isTruthy(result.value, result.path));
}

function run(node: ts.Statement, path: Path, frame: Frame): Exit[] {
  const { walk } = frame;
  if (ts.isExpressionStatement(node)) {
    return walk.evaluate(node.expression, path, frame).map((result) => next(result.path));
  }
  if (ts.isVariableStatement(node)) return declare(node.declarationList, path, frame).map(next);
  if (ts.isReturnStatement(node)) {
    if (!node.expression) return [{ by: "return", value: constant(undefined, node), path }];
    return walk.evaluate(node.expression, path, frame).map((one) => ({ by: "return", ...one }));
  }
  if (ts.isIfStatement(node)) {
    const answers = test(node.expression, path, frame);
    return [node.thenStatement, node.elseStatement].flatMap((branch, index) => {
      const paths = answers.filter(({ holds }) => holds === (index === 0)).map((one) => one.path);
      return runStatements(branch ? [branch] : [], paths, frame);
    });
  }
  if (ts.isBlock(node)) {
    const exits = runStatements(node.statements, [path], frame);
    const hoists = /\bvar\b/.test(node.getFullText());
    return hoists ? exits : exits.map((exit) => ({ ...exit, path: leave(exit.path, node) }));
  }
  if (ts.isSwitchStatement(node)) return runSwitch(node, path, frame);
  if (ts.isTryStatement(node)) return runTry(node, path, frame);
  if (ts.isIterationStatement(node, false)) return runLoop(node, path, frame);
  if (ts.isBreakOrContinueStatement(node)) {
    return [
      { by: ts.isBreakStatement(node) ? "break" : "continue", label: node.label?.text, path },
    ];
  }
  if (ts.isLabeledStatement(node)) {
    const exits = run(node.statement, path, frame);
    return exits.map((exit) => (exit.label === node.label.text ? next(exit.path) : exit));
  }
  if (ts.isThrowStatement(node)) {
    for (const result of walk.evaluate(node.expression, path, frame))
      walk.thrown?.push(result.path);
    return [];
  }
  return [next(path)];
}

function declare(node: ts.VariableDeclarationList, path: Path, frame: Frame): Path[] {
  let paths = [path];
  for (const one of node.declarations) {
    // `require` is followed from the name's uses, wherever it stands.
    if (one.initializer?.getText().startsWith("require(")) continue;
    paths = paths
      .flatMap((path) =>
        one.initializer
          ? frame.walk.evaluate(one.initializer, path, frame)
          : [{ value: constant(undefined), path }],
      )
      .flatMap((result) => bind(one, result.value, result.path, frame));
  }
  return paths;
}

function runSwitch(node: ts.SwitchStatement, path: Path, frame: Frame): Exit[] {
  const { clauses } = node.caseBlock;
  const from = (index: number, paths: Path[]): Exit[] => {
    const statements = index < 0 ? [] : clauses.slice(index).flatMap((one) => one.statements);
    return runStatements(statements, paths, frame);
  };
  const exits = frame.walk.evaluate(node.expression, path, frame).flatMap(({ value, path }) => {
    let unmatched = [path];
    const matched = clauses.flatMap((clause, index) => {
      if (!ts.isCaseClause(clause)) return [];
      const answers = unmatched
        .flatMap((path) => frame.walk.evaluate(clause.expression, path, frame))
        .flatMap((label) => isSame(value, label.value, label.path, frame));
      unmatched = answers.filter(({ holds }) => !holds).map((one) => one.path);
      return from(
        index,
        answers.filter(({ holds }) => holds).map((one) => one.path),
      );
    });
    return [...matched, ...from(clauses.findIndex(ts.isDefaultClause), unmatched)];
  });
  return exits.map((exit) => (exit.by === "break" && !exit.label ? next(exit.path) : exit));
}

function runTry(node: ts.TryStatement, path: Path, frame: Frame): Exit[] {
  const { walk } = frame;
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
    const entries = (thrown.length > 0 ? thrown : [path]).map((one) => {
      const slots = [...one.slots].filter(
        ([slot]) => typeof slot === "string" || path.slots.has(slot),
      );
      return { ...one, slots: new Map(slots) };
    });
    const paths = thin(entries.map(next), { matters: () => false }).map((one) => one.path);
    exits.push(...runStatements([catchClause.block], paths, frame));
  }
  if (!finallyBlock) return exits;
  return exits.flatMap((exit) =>
    run(finallyBlock, exit.path, frame).map((last) =>
      last.by === "next" ? { ...exit, path: last.path } : last,
    ),
  );
}

/** A known list is gone through item by item. Any other loop turns up to twice. */
function runLoop(node: ts.IterationStatement, path: Path, frame: Frame): Exit[] {
  const { walk } = frame;
  const label = ts.isLabeledStatement(node.parent) ? node.parent.label.text : undefined;
  const done: Exit[] = [];
  const frameOf = (turn: number): Frame => ({ ...frame, id: walk.idOf(frame.id, node, turn) });
  const turn = (paths: Path[], inner: Frame): Path[] => {
    const going: Exit[] = [];
    for (const exit of runStatements([node.statement], paths, inner)) {
      const own = exit.label === undefined || exit.label === label;
      if (exit.by === "return" || !own) done.push(exit);
      else (exit.by === "break" ? done : going).push(next(exit.path));
    }
    return thinExits(going, node, frame).map((exit) => exit.path);
  };
  // A second turn only shows something new if the first can leave a variable changed.
  const turns = /[^=!<>]=[^=>]|\+\+/.test(node.statement.getFullText()) ? 2 : 1;

  const counted = ts.isForStatement(node) && countOf(node, path, frame);
  if (counted) {
    let paths = [path];
    for (let index = counted.first; index < counted.end; index++) {
      const entered = paths.map((one) => withSlot(one, counted.counter, constant(index)));
      paths = turn(entered, frameOf(index));
    }
    done.push(...paths.map((one) => next(withSlot(one, counted.counter, constant(counted.end)))));
  } else if (ts.isForOfStatement(node) || ts.isForInStatement(node)) {
    const { initializer } = node;
    const target = ts.isVariableDeclarationList(initializer) && initializer.declarations[0];
    for (const source of walk.evaluate(node.expression, path, frame)) {
      const { shape } = current(source.value, source.path);
      if (ts.isForOfStatement(node)) walk.onMember?.(source.value, { ...source, node, frame });
      let known: readonly Value[] = [];
      let open = true;
      if (ts.isForOfStatement(node) && shape.kind === "list")
        [known, open] = [shape.items, shape.open];
      if (ts.isForInStatement(node) && shape.kind === "object") {
        [known, open] = [[...shape.members.keys()].map((name) => constant(name)), shape.open];
      }
      const awaits = ts.isForOfStatement(node) && node.awaitModifier && { awaited: true };
      let paths = [source.path];
      for (let index = 0; index < known.length + (open ? turns : 0); index++) {
        if (open) done.push(...paths.map(next));
        const inner = frameOf(index);
        const item = { ...(known[index] ?? unknown(keyAt({ node, frame: inner }))), ...awaits };
        const entered = target ? paths.flatMap((one) => bind(target, item, one, inner)) : paths;
        paths = turn(entered, inner);
      }
      done.push(...paths.map(next));
    }
  } else {
    const loop = node as ts.ForStatement | ts.WhileStatement | ts.DoStatement;
    const condition = ts.isForStatement(loop) ? loop.condition : loop.expression;
    const { initializer, incrementor } = loop as Partial<ts.ForStatement>;
    const evaluate = (part: ts.Expression | undefined, paths: Path[], inner: Frame): Path[] =>
      part ? paths.flatMap((one) => walk.evaluate(part, one, inner).map((r) => r.path)) : paths;
    let paths =
      initializer && ts.isVariableDeclarationList(initializer)
        ? declare(initializer, path, frame)
        : evaluate(initializer, [path], frame);
    for (let index = 0; index <= 2; index++) {
      const inner = frameOf(index);
      if (condition && !(index === 0 && ts.isDoStatement(loop))) {
        const answers = paths.flatMap((one) => test(condition, one, inner));
        done.push(...answers.filter(({ holds }) => !holds).map((one) => next(one.path)));
        paths = answers.filter(({ holds }) => holds).map((one) => one.path);
      }
      if (index < 2) paths = evaluate(incrementor, turn(paths, inner), inner);
    }
  }
  return shareDoubt(done).map((exit) => ({ ...exit, path: leave(exit.path, node, path.slots) }));
}
