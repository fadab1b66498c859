import { ts } from "ts-morph";
import { isTarget, type OpenTarget } from "../../dispatch/targets";
import type { CommandWalker } from "../commands/CommandWalker";
import { savedOn, withoutStack } from "../commands/requestState";
import type { CommandModel, Model, Outcome, Page, ViewModel } from "../Model";
import { descendants } from "../source/descendants";
import { withinLimit } from "../walk/createWalk";
import { start, thin } from "../walk/paths";
import type { Path, Value } from "../walk/Value";
import type { PageWalker } from "./PageWalker";
import { errorDetails } from "./typeViews";
import type { Views } from "./Views";

interface Context extends Pick<Model, "wiring" | "commands" | "seen" | "sources" | "tabular"> {
  readonly views: Views;
  readonly walker: CommandWalker;
  readonly pageWalker: PageWalker;
  readonly filters: readonly (Value | undefined)[];
}

/** Walks each view with each set of variables that it is shown with, and then whatever that left out. */
export function modelPages(context: Context): Page[] {
  const { wiring, views, walker, seen } = context;
  const { languages } = wiring.settings;
  const translated = [...views.all.values()].some(({ name }) => /\.[^/]+$/.test(name));
  const tongues = languages.length === 0 ? ["en"] : translated ? languages : languages.slice(0, 1);
  const pages: Page[] = [];

  const render = (
    page: Omit<Page, "links" | "strays" | "formNames">,
    variables: Map<string, Value>,
    path: Path,
  ): void => {
    const whole = { ...page, links: [], strays: [], formNames: new Map() };
    pages.push(whole);
    if (withinLimit(walker.frame.walk, () => context.pageWalker.render(whole, variables, path)))
      return;
    const site = { file: page.view.file, line: 1, column: 1 };
    seen.gaps.set(site, "This view has too many paths to follow, so part of it is unchecked.");
    views.computed = true;
  };
  const showing = (
    target: OpenTarget | undefined,
  ): Pick<Page, "view" | "language" | "format">[] => {
    const { name, contentType = "html" } =
      typeof target === "string" ? { name: target } : target?.kind === "view" ? target : {};
    const format = /html/i.test(contentType) ? "html" : /xml/i.test(contentType) ? "xml" : "text";
    return tongues.flatMap((language) => {
      const view = typeof name === "string" && views.find(name, language);
      return view ? [{ view, language, format }] : [];
    });
  };
  const renderAlone = (view: ViewModel, format: Page["format"] = "html"): void => {
    const language = languages.find((one) => view.name.endsWith(`.${one}`)) ?? tongues[0]!;
    render({ view, language, format, loose: true }, new Map(), start);
  };

  for (const command of context.commands.values()) {
    for (const { outcome, path } of scenesOf(command, context)) {
      walker.requestFor(command);
      for (const shown of showing(outcome.condition!.target)) {
        render({ ...shown, command, outcome, loose: false }, savedOn(path), path);
      }
    }
  }

  const errorPages = [...views.all.values()].flatMap(
    ({ name }) => /^errors\/\d{3}(?=\.|$)/.exec(name) ?? [],
  );
  if (errorPages.length > 0) {
    let paths = [start];
    withinLimit(walker.frame.walk, () => {
      paths = walker.runFilters(
        context.filters,
        walker.requestFor(undefined),
        context.sources.appFiles[0]!,
      );
    });
    // If a filter has not run, the built-in page stands in, so its variables are taken to be there.
    const all = paths.flatMap((path) => [...savedOn(path)]);
    for (const shown of [...new Set(errorPages)].flatMap(showing)) {
      for (const path of paths) {
        render(
          { ...shown, loose: false },
          new Map([...all, ...savedOn(path), ["error", errorDetails]]),
          path,
        );
      }
    }
  }

  const formats = new Map<ViewModel, Page["format"]>();
  for (const { view, format } of wiring.dispatcher.getTargets().filter(isTarget).flatMap(showing)) {
    view.reached = true;
    formats.set(view, format);
  }
  // A branch that no known variables take may still hold a link, or include a view.
  const walked = new Set<ViewModel>();
  for (let more = true; more;) {
    const left = [...views.all.values()].filter((view) => view.reached && !walked.has(view));
    for (const view of left) {
      walked.add(view);
      if (view.printed.size < printsOf(view, context)) renderAlone(view, formats.get(view));
    }
    more = left.length > 0;
  }
  const unreached = [...views.all.values()].filter(({ reached }) => !reached);
  for (const view of unreached) renderAlone(view);
  for (const view of unreached) view.reached = false;
  return pages;
}

/** The outcomes of a command that differ in what a view can see. */
function scenesOf(command: CommandModel, { tabular }: Context): { outcome: Outcome; path: Path }[] {
  // A status that is not known may be that of any of the command's conditions.
  const guesses = (outcome: Outcome): Outcome[] =>
    (tabular ? command.conditions : []).map((condition) => ({ ...outcome, condition }));
  const scenes = command.outcomes
    .flatMap((outcome) => (outcome.known ? outcome : guesses(outcome)))
    .filter(({ condition, idle }) => condition && !idle)
    .map((outcome) => ({ outcome, path: withoutStack(outcome.path) }));
  const keys = [
    ...new Set(
      scenes.flatMap(({ path }) => [...savedOn(path).values()].map(({ shape }) => shape.key)),
    ),
  ];
  return thin(scenes, {
    marks: ({ outcome }) => [
      JSON.stringify([outcome.condition!.target, outcome.known, outcome.refusal]),
    ],
    matters: (_, key) => keys.some((saved) => key.includes(saved)),
  });
}

function printsOf(view: ViewModel, { views, sources }: Context): number {
  const body = views.bodyOf(view, sources);
  const calls = body ? descendants(body, ts.isCallExpression) : [];
  return calls.filter(
    ({ expression }) => ts.isIdentifier(expression) && expression.text.startsWith("__"),
  ).length;
}
