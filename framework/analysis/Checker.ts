import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import type { ApplicationResources } from "../controller/ApplicationResources";
import { wire, type Wiring } from "../controller/wire";
import * as allRules from "./checks";
import type { Problem, Rule } from "./checks/Rule";
import type { AppProgram } from "./program/AppProgram";
import { memoize } from "./program/memoize";
import { Workspace } from "./program/Workspace";
import { collectFindings } from "./report/collectFindings";
import type { Finding } from "./report/Finding";
import type { AppSummary } from "./summaries/AppSummary";
import { Summariser } from "./summaries/Summariser";
import type { TypedView } from "./summaries/views/ViewSummary";

/** Where an app is. */
export interface AppPlace {
  /** The folder that holds its commands, views and `application.ini`. */
  readonly root: string;
  /** The file that exports its `ApplicationResources` class, absolute or from the root. */
  readonly appFile: string;
}

export const rules: readonly Rule[] = Object.values(allRules);
const viewRules = rules.filter((rule) => rule.checkView);

/** Checks an app, and again after each edit, with only the work that the edit calls for. */
export class Checker {
  readonly #workspace: Workspace;
  readonly #appFile: string;
  /** What the rules found in each view, for one version of the app's code. */
  readonly #foundInViews = memoize((_: AppProgram) => new WeakMap<TypedView, [Rule, Problem][]>());
  #summariser!: Summariser;
  #summary: AppSummary | undefined;

  /** It needs a wiring before it is asked anything. */
  constructor({ root, appFile }: AppPlace) {
    this.#workspace = new Workspace(realpathSync(root));
    this.#appFile = realpathSync(resolve(root, appFile));
  }

  /** Calls the app's `init()`, and never its `open()`. All else is read from its source. */
  static async open(resources: ApplicationResources, place: AppPlace): Promise<Checker> {
    const checker = new Checker(place);
    await checker.rewire(resources);
    return checker;
  }

  /**
   * Starts again from a new instance of the app, with the files that are parsed already. Call it
   * after a change to what `init()` wires, to `application.ini`, or to which files there are.
   */
  async rewire(resources: ApplicationResources): Promise<void> {
    const wiring = await wire(resources, { root: this.#workspace.root });
    this.takeWiring(wiring, resources.constructor.name);
  }

  /** Like `rewire`, for a caller that has wired the app itself. */
  takeWiring(wiring: Wiring, className: string): void {
    const appClass = { name: className, file: this.#appFile };
    this.#summariser = new Summariser(wiring, appClass, this.#workspace);
    this.#summary = undefined;
  }

  /** Takes the unsaved text of a view or a source file. Without a text, it is read from disk again. */
  update(file: string, text?: string): void {
    const path = resolve(this.#workspace.root, file);
    this.#workspace.setText(path, text);
    this.#summariser.forget(path);
    this.#summary = undefined;
  }

  /** What is known of the app's commands, views and links. */
  summary(): AppSummary {
    return (this.#summary ??= this.#summariser.summarise());
  }

  findings(): Finding[] {
    const app = this.summary();
    const found = rules.flatMap((rule) => foundBy(rule, rule.check?.(app)));
    const known = this.#foundInViews(app.program);
    for (const view of app.typedViews().values()) {
      if (!known.has(view))
        known.set(
          view,
          viewRules.flatMap((rule) => foundBy(rule, rule.checkView!(view, app))),
        );
      found.push(...known.get(view)!);
    }
    return collectFindings(found, this.#workspace);
  }

  /** A view's code and its program. `code.map` leads from an offset in the view to a position there, and back. */
  typedView(file: string): TypedView | undefined {
    const app = this.summary();
    const summary = app.views.get(resolve(this.#workspace.root, file));
    return summary && app.typedViews().get(summary.view);
  }
}

function foundBy(rule: Rule, problems: Iterable<Problem> = []): [Rule, Problem][] {
  return [...problems].map((problem) => [rule, problem]);
}
