import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { isPrintingTag, type View } from "../program/View";
import type { ViewFiles } from "../program/ViewFiles";
import { nodesIn } from "../program/syntax";
import { isViewVariable } from "../program/viewNames";
import { answerOf, type Format } from "./commands/answerOf";
import type { CommandSummary } from "./commands/CommandSummary";
import type { CommandContext } from "./commands/summariseCommand";
import type { Gap } from "./Gap";
import type { Page } from "./pages/Page";
import type { Rendering } from "./pages/Rendering";
import { Scenes } from "./pages/Scenes";
import { summarisePage, type Scene } from "./pages/summarisePage";

export interface AllPages {
  readonly pages: readonly Page[];
  /** The views that a condition, an error or another such view leads to. */
  readonly shown: ReadonlySet<View>;
  readonly renderings: readonly Rendering[];
  readonly gaps: readonly Gap[];
}

/** The pages of an app. One is walked again only when its command or one of its views has changed. */
export class PageCache {
  readonly #scenes: Scenes;
  readonly #scenesOf = memoize((command: CommandSummary) => this.#scenes.ofCommand(command));
  readonly #pages = new WeakMap<Scene, Page>();
  readonly #alone = new WeakMap<View, Scene>();
  #errorScenes: Scene[] | undefined;

  constructor(
    private readonly context: CommandContext,
    private readonly views: ViewFiles,
  ) {
    this.#scenes = new Scenes(context, views);
  }

  pagesOf(commands: readonly CommandSummary[]): AllPages {
    const ofCommands = commands.map(this.#scenesOf);
    this.#errorScenes ??= this.#scenes.ofErrors();
    const scenes = [...ofCommands.flatMap(({ scenes }) => scenes), ...this.#errorScenes];
    const pages = scenes.map((scene) => this.#pageOf(scene));

    const formats = new Map<View, Format>();
    const printed = new Set<ts.Node>();
    const take = ({ events, format }: Page): void => {
      for (const [view, seen] of events) {
        if (!formats.has(view)) formats.set(view, format);
        for (const event of seen) if (event.kind === "print") printed.add(event.node);
      }
    };
    pages.forEach(take);
    const targets = this.context.wiring.dispatcher.getTargets();
    for (const { view, format } of targets.flatMap((one) =>
      this.#scenes.occasionsOf(answerOf(one)),
    )) {
      if (!formats.has(view)) formats.set(view, format);
    }
    // A branch that no known variables take may still hold a link, or include another view.
    for (const [view, format] of formats) {
      if (printsIn(view).every((node) => printed.has(node)) && view.code) continue;
      pages.push(this.#pageAlone(view, format));
      take(pages.at(-1)!);
    }
    for (const view of this.views.all.values()) {
      if (!formats.has(view)) pages.push(this.#pageAlone(view, "html"));
    }
    return {
      pages,
      shown: new Set(formats.keys()),
      renderings: ofCommands.flatMap(({ renderings }) => renderings),
      gaps: ofCommands.flatMap(({ gaps }) => gaps),
    };
  }

  #pageAlone(view: View, format: Format): Page {
    if (this.#alone.get(view)?.occasion.format !== format) {
      this.#alone.set(view, this.#scenes.alone(view, format));
    }
    return this.#pageOf(this.#alone.get(view)!);
  }

  #pageOf(scene: Scene): Page {
    const { all } = this.views;
    let page = this.#pages.get(scene);
    if (!page || [...page.events.keys()].some((view) => all.get(view.file) !== view)) {
      const occasion = { ...scene.occasion, view: all.get(scene.occasion.view.file)! };
      page = summarisePage({ ...scene, occasion }, this.views, this.context.interpreter);
      this.#pages.set(scene, page);
    }
    return page;
  }
}

const printsIn = memoize(({ code }: View): ts.Node[] =>
  (code ? nodesIn(code.body, ts.isCallExpression) : []).filter(
    (call) => isViewVariable(call.expression, "__literal") || isPrintingTag(call),
  ),
);
