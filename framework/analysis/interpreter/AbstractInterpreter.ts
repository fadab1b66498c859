import type { Frame, Interpreter, Libraries, Observer, Path, Result } from "../domain/model";
import type { Value, Walk } from "../domain/model";
import type { AppProgram } from "../program/AppProgram";
import type { ts } from "../program/compiler";
import { access } from "./access";
import { newWalk, spendSteps, withinBudget } from "./budget";
import { evaluate } from "./evaluate";
import { invoke } from "./invoke";
import { member } from "./members";

/** What a walk came across. Without a result, it used up its steps before its end. */
export interface Walked<T> extends Pick<Walk, "effects" | "entered"> {
  readonly result: T | undefined;
}

/** Goes through code along every path, with what it can know of each value. It runs none of it. */
export class AbstractInterpreter implements Interpreter {
  readonly statics = new Map<ts.Node, Value[]>();
  readonly frame: Frame = { interpreter: this, id: undefined, running: [] };
  readonly invoke = invoke;
  readonly member = member;
  readonly access = access;
  walk = newWalk();

  constructor(
    public app: AppProgram,
    readonly libraries: Libraries,
  ) {}

  /** Goes on with a newer version of the app's code. */
  replaceApp(app: AppProgram): void {
    this.app = app;
    this.statics.clear();
  }

  evaluate(node: ts.Expression, path: Path, frame: Frame): Result[] {
    spendSteps(this.walk, 1);
    return evaluate(node, path, frame);
  }

  /** Makes one walk, such as that through a command or a page. */
  run<T>(start: (frame: Frame) => T, observer?: Observer): Walked<T> {
    const walk = (this.walk = newWalk(observer));
    try {
      const result = withinBudget(walk, walk.stepsLeft, () => start(this.frame));
      return { result, effects: walk.effects, entered: walk.entered };
    } finally {
      this.walk = newWalk();
    }
  }
}
