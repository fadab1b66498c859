import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import type { ts } from "ts-morph";
import type { ApplicationResources } from "../controller/ApplicationResources";
import { wire } from "../controller/wire";
import { Dispatcher } from "../dispatch/Dispatcher";
import { SimpleDispatcher } from "../dispatch/SimpleDispatcher";
import { StackDispatcher } from "../dispatch/StackDispatcher";
import type { Site } from "../errors";
import { CommandWalker } from "./commands/CommandWalker";
import { findClass } from "./commands/findClass";
import { InitCalls } from "./commands/InitCalls";
import { modelCommands } from "./commands/modelCommands";
import { followLinks } from "./links/followLinks";
import type { Model, Seen } from "./Model";
import { openSources } from "./source/openSources";
import { modelPages } from "./views/modelPages";
import { PageWalker } from "./views/PageWalker";
import { typeViews } from "./views/typeViews";
import { Views } from "./views/Views";
import { withinLimit } from "./walk/createWalk";

/** Where an app is. */
export interface AppPlace {
  /** The folder that holds its commands, views and `application.ini`. */
  readonly root: string;
  /** The file that exports its `ApplicationResources` class, absolute or from the root. */
  readonly appFile: string;
}

/** Runs the app's `init()`, and reads everything else from its source. */
export async function buildModel(resources: ApplicationResources, place: AppPlace): Promise<Model> {
  const wiring = await wire(resources, { root: realpathSync(place.root) });
  const appFile = realpathSync(resolve(wiring.root, place.appFile));
  const views = new Views(wiring.views);
  const files = [...wiring.commands.entries.values()].flatMap(({ file }) => file ?? []);
  const sources = openSources(wiring.root, [appFile, ...files], views.modules());
  const seen: Seen = {
    urls: [],
    redirectsTo: [],
    saved: new Map(),
    unsaved: [],
    services: { asked: [], added: [] },
    gaps: new Map(),
  };
  const siteOf = (node: ts.Node): Site => {
    const view = views.viewOf(node);
    if (view) return views.siteAt(view, view.code!.offsetOf(node.getStart()));
    const file = node.getSourceFile();
    const { line, character } = file.getLineAndCharacterOfPosition(node.getStart());
    return { file: resolve(file.fileName), line: line + 1, column: character + 1 };
  };

  const init = new InitCalls(siteOf);
  const walker: CommandWalker = new CommandWalker(sources, seen, {
    onUnknownCall: (name, call) =>
      call.frame.scope ? pageWalker.onUnknownCall(call) : init.hear(name, call),
    onArgument: (parameter, value) => pageWalker.onArgument(parameter, value),
    onMember: (owner, at) => pageWalker.onMember(owner, at),
  });
  const pageWalker = new PageWalker({ seen, siteOf, sources }, views, walker.frame);
  const app = findClass(resources.constructor.name, appFile, walker.frame);
  const appSite = app?.node ? siteOf(app.node) : { file: appFile, line: 1, column: 1 };
  if (app) withinLimit(walker.frame.walk, () => init.walk(app, walker.frame));

  const filters = init.filters(wiring);
  wiring.registry.filters.forEach(({ site }, index) => {
    const gap = "The source of this filter could not be found, so variables may go unchecked.";
    if (!filters[index]) seen.gaps.set(site() ?? appSite, gap);
  });
  const tabular = isTabular(wiring.dispatcher);
  if (!tabular) {
    const { name } = wiring.dispatcher.constructor;
    const node = findClass(name, undefined, walker.frame)?.node;
    const gap = `${name} chooses targets with code of its own, so statuses, and the variables of the views it chooses, are unchecked.`;
    seen.gaps.set(node ?? appSite, gap);
  }

  const context = { wiring, sources, seen, siteOf, tabular, walker, init, filters, appSite };
  const { commands, redirects } = modelCommands(context);
  const pages = modelPages({ ...context, commands, views, pageWalker });
  typeViews(context, views);
  const viewsComputed = views.computed || !tabular;
  const model = {
    wiring,
    sources,
    init,
    seen,
    siteOf,
    appSite,
    tabular,
    commands,
    redirects,
    pages,
    views: views.all,
    viewsComputed,
  };
  return { ...model, addresses: followLinks(model) };
}

function isTabular({ getNext, dispatch }: Dispatcher): boolean {
  const standard = [SimpleDispatcher, StackDispatcher].some(
    (one) => one.prototype.getNext === getNext,
  );
  return standard && dispatch === Dispatcher.prototype.dispatch;
}
