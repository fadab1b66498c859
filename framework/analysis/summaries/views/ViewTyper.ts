import type { AppProgram } from "../../program/AppProgram";
import type { View } from "../../program/View";
import { ViewProgram } from "../../program/ViewProgram";
import { giversOf, ScopeWriter } from "./scopeOf";
import type { TypedView, ViewSummary } from "./ViewSummary";

/** Each program holds a type checker. Beyond this many, all views are typed afresh in a few. */
const maxPrograms = 24;

interface Typing {
  readonly typed: TypedView;
  readonly scopeText: string;
  readonly app: WeakRef<AppProgram>;
  /** The programs of the views that passed it data. */
  readonly givers: readonly WeakRef<ViewProgram>[];
}

/**
 * Gives views their types. A partial has its types from the view that includes it, so views are
 * compiled in rounds: each round is one program, of the views whose givers are done. A giver
 * is a view that passes data to another.
 */
export class ViewTyper {
  readonly #writer = new ScopeWriter();
  #typings = new Map<View, Typing>();

  /** A view whose code and variables are as they were keeps its program. */
  typeViews(summaries: readonly ViewSummary[], app: AppProgram): Map<View, TypedView> {
    const programs = new Set([...this.#typings.values()].map(({ typed }) => typed.types));
    const earlier = programs.size > maxPrograms ? new Map<View, Typing>() : this.#typings;
    const done = (this.#typings = new Map<View, Typing>());
    const pending = new Map(
      summaries.filter(({ view }) => view.code).map((one) => [one.view, one]),
    );
    const givers = new Map([...pending].map(([view, summary]) => [view, giversOfView(summary)]));

    while (pending.size > 0) {
      const all = [...pending.values()];
      const ready = all.filter(
        ({ view }) => !givers.get(view)!.some((giver) => pending.has(giver)),
      );
      const round = ready.length > 0 ? ready : all;
      const changed = round.filter((summary) => {
        const before = earlier.get(summary.view);
        const now = givers.get(summary.view)!.map((giver) => done.get(giver)?.typed.types);
        const isSame =
          before?.typed.summary === summary &&
          before.givers.every((one, i) => one.deref() === now[i]);
        if (isSame) done.set(summary.view, before);
        return !isSame;
      });
      this.#compile(changed, earlier, givers, app);
      // The functions of a view have their types from its own expressions, so it takes a second round.
      const withFunctions = changed.filter((summary) => summary.events("argument").length > 0);
      this.#compile(withFunctions, earlier, givers, app);
      for (const { view } of round) pending.delete(view);
    }
    return new Map([...done].map(([view, { typed }]) => [view, typed]));
  }

  #compile(
    summaries: readonly ViewSummary[],
    earlier: ReadonlyMap<View, Typing>,
    givers: ReadonlyMap<View, readonly View[]>,
    app: AppProgram,
  ): void {
    const programOf = (view: View): ViewProgram | undefined => this.#typings.get(view)?.typed.types;
    const drafts = summaries.map((summary) => {
      const { scope, gaps } = this.#writer.scopeOf(summary, app, programOf);
      const before = earlier.get(summary.view);
      const isSame = before?.scopeText === scope.text && before.app.deref() === app;
      const used = givers.get(summary.view)!.flatMap((giver) => programOf(giver) ?? []);
      return { summary, scope, gaps, used, kept: isSame ? before.typed.types : undefined };
    });
    const scopes = drafts.flatMap(({ scope, kept }) => (kept ? [] : scope));
    const fresh = scopes.length > 0 ? new ViewProgram(app.workspace, scopes) : undefined;
    for (const { summary, scope, gaps, used, kept } of drafts) {
      const types = kept ?? fresh!;
      this.#typings.set(summary.view, {
        typed: { summary, code: summary.view.code!, types, checker: types.checker, gaps },
        scopeText: scope.text,
        app: new WeakRef(app),
        givers: used.map((program) => new WeakRef(program)),
      });
    }
  }
}

function giversOfView(summary: ViewSummary): View[] {
  const values = [...summary.events("variable"), ...summary.events("argument")];
  const givers = new Set(values.flatMap(({ value }) => giversOf(value)));
  givers.delete(summary.view);
  return [...givers];
}
