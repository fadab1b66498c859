import { errorViewOf } from "../../../rules/errorViews";
import { isPlainTextView } from "../../../rules/isPlainTextView";
import { effectsOf } from "../../domain/effects";
import { identitiesIn, identity } from "../../domain/Identity";
import { mergePaths } from "../../domain/mergePaths";
import type { Path } from "../../domain/model";
import { emptyPath } from "../../domain/paths";
import { constant, unknown } from "../../domain/values";
import { runFilters } from "../../libraries/qframe/pipeline";
import { asViewsSeeIt, savedOn } from "../../libraries/qframe/requestState";
import type { View } from "../../program/View";
import type { ViewFiles } from "../../program/ViewFiles";
import { answerOf, type Answer, type Format } from "../commands/answerOf";
import type { CommandSummary, Outcome } from "../commands/CommandSummary";
import type { CommandContext } from "../commands/summariseCommand";
import type { Gap } from "../Gap";
import type { Occasion } from "./Page";
import { withData } from "./PageWalk";
import { renderingOf, type Rendering } from "./Rendering";
import type { Scene } from "./summarisePage";

/** What an error page sees as `error`. */
export const errorDetails = unknown(identity.named("library", "error"));

/** Works out with which variables each view is shown. */
export class Scenes {
  /** The languages in which pages differ. Without a translated view, one stands for all. */
  readonly languages: readonly string[];
  readonly #offered: readonly string[];

  constructor(
    private readonly context: CommandContext,
    private readonly views: ViewFiles,
  ) {
    const { languages } = context.wiring.settings;
    const isTranslated = [...views.all.values()].some(({ name }) => /\.[^/]+$/.test(name));
    this.#offered = languages.length === 0 ? ["en"] : languages;
    this.languages = isTranslated ? this.#offered : this.#offered.slice(0, 1);
  }

  /** The views that an answer shows, in each language. */
  occasionsOf(answer: Answer | undefined): Occasion[] {
    if (answer?.kind !== "view") return [];
    const { name, fragment, format } = answer;
    return [
      ...this.#inEachLanguage(name, format, "page"),
      ...(fragment === undefined ? [] : this.#inEachLanguage(fragment, format, "fragment")),
    ];
  }

  /** The pages that answer a command, and the texts that it renders. */
  ofCommand(command: CommandSummary): { scenes: Scene[]; renderings: Rendering[]; gaps: Gap[] } {
    const pages = this.#distinctOutcomes(command).flatMap(({ outcome, path }) =>
      this.occasionsOf(outcome.answer).map((occasion) => ({
        occasion: { ...occasion, command, outcome },
        scope: { variables: savedOn(path), open: false },
        path,
      })),
    );
    const renderings: Rendering[] = [];
    const { result: texts = [], effects } = this.context.interpreter.run((frame) =>
      effectsOf("render", command.effects).flatMap(({ call }) => {
        const rendering = renderingOf(call, frame, this.views, this.#offered);
        renderings.push(rendering);
        const { names = [], languages = this.languages } = rendering;
        const data = call.args[1] ?? constant(undefined);
        const scope = withData({ variables: new Map(), open: false }, data, call);
        return names
          .flatMap((name) =>
            this.#inEachLanguage(name, isPlainTextView(name) ? "text" : "html", "text", languages),
          )
          .map((occasion) => ({ occasion: { ...occasion, command }, scope, path: call.path }));
      }),
    );
    const gaps = effectsOf("gap", effects).map(({ node, message, advice }) => ({
      at: node,
      message,
      advice,
    }));
    return { scenes: [...pages, ...texts], renderings, gaps };
  }

  /** The app's error pages, with what the filters have saved. */
  ofErrors(): Scene[] {
    const { interpreter, setup } = this.context;
    const names = [...this.views.all.values()].flatMap(({ name }) => errorViewOf(name) ?? []);
    const occasions = [...new Set(names)].flatMap((name) =>
      this.#inEachLanguage(name, "html", "error"),
    );
    const node = interpreter.app.files[0];
    if (occasions.length === 0 || !node) return [];
    const { result } = interpreter.run((frame) =>
      runFilters(setup.pipeline.filters, { node, path: emptyPath, frame }),
    );
    const paths = result ?? [emptyPath];
    // If a filter has not run, the built-in page stands in, so its variables are taken to be there.
    const all = paths.flatMap((path) => [...savedOn(path)]);
    return occasions.flatMap((occasion) =>
      paths.map((path) => {
        const variables = new Map([...all, ...savedOn(path), ["error", errorDetails]]);
        return { occasion, scope: { variables, open: !result }, path };
      }),
    );
  }

  /** A view on its own. That takes every branch, also those that no known variables take. */
  alone(view: View, format: Format): Scene {
    const { languages } = this.context.wiring.settings;
    const language = languages.find((one) => view.name.endsWith(`.${one}`)) ?? this.languages[0]!;
    const scope = { variables: new Map(), open: true };
    return { occasion: { view, language, format, role: "alone" }, scope, path: emptyPath };
  }

  #inEachLanguage(
    name: string,
    format: Format,
    role: Occasion["role"],
    languages = this.languages,
  ): Occasion[] {
    return languages.flatMap((language) => {
      const view = this.views.find(name, language);
      return view ? [{ view, language, format, role }] : [];
    });
  }

  /** The outcomes of a command that differ in what a view can see. */
  #distinctOutcomes(command: CommandSummary): { outcome: Outcome; path: Path }[] {
    // A status that is not known may be that of any of the command's conditions.
    const guessesFor = (outcome: Outcome): Outcome[] =>
      (this.context.setup.isTabular && !outcome.isRefusal ? command.conditions : []).map(
        (condition) => ({ ...outcome, condition, answer: answerOf(condition.target) }),
      );
    const shown = command.outcomes
      .flatMap((outcome) => (outcome.isKnown ? outcome : guessesFor(outcome)))
      .filter(({ answer, methods }) => answer?.kind === "view" && methods.length > 0)
      .map((outcome) => ({ outcome, path: asViewsSeeIt(outcome.path) }));
    const saved = new Set(
      shown.flatMap(({ path }) => [...savedOn(path).values()].map(({ content }) => content.id)),
    );
    return mergePaths(shown, {
      labels: ({ outcome }) => [
        JSON.stringify([outcome.answer, outcome.isKnown, outcome.isRefusal]),
      ],
      keepsApart: (_, about) => [...identitiesIn(about)].some((one) => saved.has(one)),
    });
  }
}
