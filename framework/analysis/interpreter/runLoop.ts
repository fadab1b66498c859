import { pathsWhere } from "../domain/branches";
import { entriesOf } from "../domain/entriesOf";
import { identity } from "../domain/Identity";
import type { Frame, Path, Value } from "../domain/model";
import { current, isDeclaredIn, keepLocals, shareDoubt, withLocal } from "../domain/paths";
import { awaited } from "../domain/promises";
import { constant, madeAt, unknown } from "../domain/values";
import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { contains, targetOf } from "../program/syntax";
import { assign } from "./assign";
import { bind } from "./bind";
import { countTurns } from "./countTurns";
import { declare, testCondition } from "./declare";
import { goOn, mergeAfter, withPath, type Exit } from "./Exit";

/** A loop as it is being walked. */
interface Loop {
  /** The paths that have left it. */
  readonly exits: Exit[];
  frameOf(turn: number): Frame;
  /** Runs the body once, and gives the paths that come round again. */
  turn(paths: Path[], frame: Frame): Path[];
}

/**
 * A loop over a known list, or up to a small number, is gone through turn by turn. For any other,
 * no turn, one turn and two turns stand for every number of turns.
 */
export function runLoop(
  node: ts.IterationStatement,
  path: Path,
  frame: Frame,
  runBody: (paths: Path[], frame: Frame) => Exit[],
): Exit[] {
  const label = ts.isLabeledStatement(node.parent) ? node.parent.label.text : undefined;
  const loop: Loop = {
    exits: [],
    frameOf: (turn) => ({ ...frame, id: identity.nth(madeAt({ node, frame }), turn) }),
    turn(paths, inner) {
      const going: Path[] = [];
      for (const exit of runBody(paths, inner)) {
        const isOwn = exit.label === undefined || exit.label === label;
        if (exit.by === "return" || !isOwn) loop.exits.push(exit);
        else if (exit.by === "break") loop.exits.push(goOn(exit.path));
        else going.push(exit.path);
      }
      return mergeAfter(node, going, frame);
    },
  };

  const counted = ts.isForStatement(node) ? countTurns(node, path, frame) : undefined;
  if (counted) {
    const { counter, first, end } = counted;
    let paths = [path];
    for (let index = first; index < end; index++) {
      const entered = paths.map((path) => withLocal(path, counter, constant(index)));
      paths = loop.turn(entered, loop.frameOf(index));
    }
    loop.exits.push(...paths.map((path) => goOn(withLocal(path, counter, constant(end)))));
  } else if (ts.isForOfStatement(node) || ts.isForInStatement(node)) {
    for (const source of frame.interpreter.evaluate(node.expression, path, frame)) {
      if (ts.isForOfStatement(node)) {
        frame.interpreter.walk.observer.onRead?.(source.value, { node, path: source.path, frame });
      }
      const listed = ts.isForOfStatement(node)
        ? entriesOf(source.value, frame.interpreter.app)
        : undefined;
      runOverItems(node, current(listed?.entries ?? source.value, source.path), source.path, loop);
    }
  } else runWhile(node as ts.ForStatement | ts.WhileStatement | ts.DoStatement, path, frame, loop);

  const outlives = (one: ts.Node): boolean => path.locals.has(one) || !isDeclaredIn(one, node);
  return shareDoubt(loop.exits).map((exit) =>
    withPath(exit, keepLocals(exit.path, outlives, path.locals)),
  );
}

/** A second turn only shows something new if the first can leave a variable changed. */
const assignsIn = memoize((body: ts.Node) => contains(body, targetOf));

function runOverItems(node: ts.ForInOrOfStatement, source: Value, path: Path, loop: Loop): void {
  const { content } = source;
  const isList = ts.isForOfStatement(node) && content.kind === "list";
  const isObject = ts.isForInStatement(node) && content.kind === "object";
  const names = isObject ? [...content.members.keys()].map((name) => constant(name)) : [];
  const known = isList ? content.items : names;
  const open = isList || isObject ? content.open : true;
  const turns = known.length + (open ? (assignsIn(node.statement) ? 2 : 1) : 0);
  const waits = ts.isForOfStatement(node) && node.awaitModifier !== undefined;
  const { initializer } = node;
  const take = (item: Value, one: Path, frame: Frame): Path[] =>
    ts.isVariableDeclarationList(initializer)
      ? bind(initializer.declarations[0]!, item, one, frame)
      : assign(initializer, item, one, frame).map((result) => result.path);

  let paths = [path];
  for (let index = 0; index < turns; index++) {
    if (open) loop.exits.push(...paths.map(goOn));
    const frame = loop.frameOf(index);
    const other =
      (isList && content.other) || unknown(madeAt({ node, frame }), undefined, [source]);
    const item = waits ? awaited(known[index] ?? other) : (known[index] ?? other);
    paths = loop.turn(
      paths.flatMap((one) => take(item, one, frame)),
      frame,
    );
  }
  loop.exits.push(...paths.map(goOn));
}

function runWhile(
  node: ts.ForStatement | ts.WhileStatement | ts.DoStatement,
  path: Path,
  frame: Frame,
  loop: Loop,
): void {
  const condition = ts.isForStatement(node) ? node.condition : node.expression;
  const { initializer, incrementor } = node as Partial<ts.ForStatement>;
  const after = (part: ts.Expression | undefined, paths: Path[], frame: Frame): Path[] =>
    part
      ? paths.flatMap((one) => frame.interpreter.evaluate(part, one, frame).map(({ path }) => path))
      : paths;
  let paths =
    initializer && ts.isVariableDeclarationList(initializer)
      ? declare(initializer, path, frame)
      : after(initializer, [path], frame);
  for (let index = 0; index <= 2; index++) {
    const inner = loop.frameOf(index);
    if (condition && !(index === 0 && ts.isDoStatement(node))) {
      const branches = paths.flatMap((one) => testCondition(condition, one, inner));
      loop.exits.push(...pathsWhere(false, branches).map(goOn));
      paths = pathsWhere(true, branches);
    }
    if (index < 2) paths = after(incrementor, loop.turn(paths, inner), inner);
  }
  // A loop that needs more turns does end, as one does that pads a known list to ten items.
  if (condition && loop.exits.length === 0) loop.exits.push(...paths.map(goOn));
}
