import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { CommandFactory } from "../command/CommandFactory";
import { CommandTable } from "../command/CommandTable";
import { freeze } from "../command/freeze";
import { isProvider } from "../command/provide";
import { checkDispatcher } from "../dispatch/checkDispatcher";
import type { Conditions } from "../dispatch/Conditions";
import { Dispatcher } from "../dispatch/Dispatcher";
import { SimpleDispatcher } from "../dispatch/SimpleDispatcher";
import { didYouMean, QframeError, type Problem } from "../errors";
import { internal } from "../internal";
import { languageNamed } from "../routing/Address";
import type { Route } from "../routing/Route";
import { Router } from "../routing/Router";
import { UrlBuilder } from "../routing/UrlBuilder";
import { isScript } from "../rules/methods";
import type { ViewFolder } from "../view/ViewFolder";
import { buildHolding, wrongRootProblem } from "./appRoot";
import { ApplicationResources, type Registered, type Registry } from "./ApplicationResources";
import { checkGuards, checkRouteCommands } from "./checkAccess";
import { resolveSettings } from "./resolveSettings";
import type { ResolvedSettings, Settings } from "./Settings";
import { startupError } from "./startupError";

/** How to start an app. */
export interface ControllerOptions {
  /**
   * Where commands, views, `public/` and `application.ini` are. Default: the build, if the app's
   * class is part of one, else the working directory.
   */
  root?: string | undefined;
  /** Shows error details, and reads views afresh for each page. Default: false. */
  dev?: boolean | undefined;
  /** These override the app's own. */
  settings?: Settings | undefined;
}

/** An app after `init()`: all that the controller needs to serve it, and a tool to examine it. */
export interface Wiring {
  readonly root: string;
  readonly dev: boolean;
  readonly settings: ResolvedSettings;
  readonly registry: Registry;
  readonly factory: CommandFactory;
  readonly commands: CommandTable;
  readonly dispatcher: Dispatcher;
  /** Only a `SimpleDispatcher` has these. */
  readonly conditions: Conditions | undefined;
  readonly views: ViewFolder;
  readonly router: Router;
  readonly urls: UrlBuilder;
  /** Every fault that would stop the start. */
  readonly problems: readonly Problem[];
}

/** Calls `init()`, freezes what it wired and checks that. It opens nothing. */
export async function wire(
  resources: ApplicationResources,
  options: ControllerOptions = {},
): Promise<Wiring> {
  const { factory, dispatcher, registry } = initialise(resources);
  const root = resolve(options.root ?? buildHolding(registry.file) ?? ".");
  const dev = options.dev === true;
  const problems: Problem[] = [];
  const overrides = { settings: options.settings ?? {}, site: () => undefined };
  const settings = resolveSettings([...registry.layers, overrides], problems);
  const { languages } = settings;
  problems.push(...checkOptions(options, settings));

  const commands = await CommandTable.of(factory, root);
  const wrongRoot =
    options.root === undefined && wrongRootProblem(registry.file, root, commands.problems);
  if (wrongRoot) throw startupError([wrongRoot], root);
  problems.push(...commands.problems);
  const defaultName = factory.getDefaultCommand();
  if (defaultName) problems.push(...commands.check(defaultName, factory[internal].defaultSite));
  if (defaultName && isScript(commands.get(defaultName)?.methods ?? [])) {
    const message = `${defaultName} is a script, so it cannot be the default command.`;
    problems.push({ code: "QF_BAD_COMMAND", message, site: factory[internal].defaultSite() });
  }

  const routes = readRoutes(root, settings, problems).map((route) => {
    problems.push(...commands.check(route.command, () => route.commandSite));
    return { ...route, command: commands.get(route.command)?.name ?? route.command };
  });
  const router = new Router(routes, defaultName ? commands.get(defaultName)?.name : undefined);
  problems.push(...router.problems, ...checkRouteCommands(routes, commands));
  if (settings.requireGuards) problems.push(...checkGuards(commands, router));
  const urls = new UrlBuilder(router, commands.entries, languages, settings.origin);

  const conditions =
    dispatcher instanceof SimpleDispatcher ? dispatcher[internal].conditions : undefined;
  const views = dispatcher[internal].views({ root, dev, languages });
  problems.push(...checkDispatcher({ dispatcher, conditions, commands, views, languages }));
  problems.push(
    ...checkRegistered("filter", registry.filters),
    ...checkRegistered("wrapper", registry.wrappers),
  );
  return {
    root,
    dev,
    settings,
    registry,
    factory,
    commands,
    dispatcher,
    conditions,
    views,
    router,
    urls,
    problems,
  };
}

function initialise(
  resources: ApplicationResources,
): Pick<Wiring, "factory" | "dispatcher" | "registry"> {
  const misuse = (message: string): Error => new QframeError("QF_LIFECYCLE", message);
  if (!(resources instanceof ApplicationResources)) {
    throw misuse(
      typeof (resources as { init?: unknown } | undefined)?.init === "function"
        ? "The app does not extend this ApplicationResources. Is a second copy of qframe loaded?"
        : "Pass an instance of the app's ApplicationResources class: new App(), not App.",
    );
  }
  const registry = resources[internal];
  if (registry.wired) throw misuse("This ApplicationResources has been used. Make a new one.");
  registry.wired = true;

  const result = resources.init() as Promise<unknown> | undefined;
  if (typeof result?.then === "function") {
    result.then(undefined, () => {});
    throw misuse("init() must not be async. Move what waits to open().");
  }
  const factory = resources.getCommandFactory();
  const dispatcher = resources.getDispatcher();
  if (!(factory instanceof CommandFactory))
    throw misuse("getCommandFactory() must return a CommandFactory.");
  if (!(dispatcher instanceof Dispatcher))
    throw misuse("getDispatcher() must return a Dispatcher.");
  for (const part of [resources, factory, dispatcher]) freeze(part);
  return { factory, dispatcher, registry };
}

function checkRegistered(
  kind: "filter" | "wrapper",
  added: readonly Registered<unknown>[],
): Problem[] {
  return added.flatMap(({ run, site }): Problem[] => {
    if (typeof run !== "function") {
      return [{ code: "QF_BAD_SETTING", message: `A ${kind} must be a function.`, site: site() }];
    }
    const message = `A provider is not a ${kind}. Put it in a command's guards, or call its find() in the ${kind}.`;
    return isProvider(run) ? [{ code: "QF_BAD_PROVIDER", message, site: site() }] : [];
  });
}

function checkOptions(options: ControllerOptions, settings: ResolvedSettings): Problem[] {
  const known = ["root", "dev", "settings"];
  return Object.keys(options)
    .filter((key) => !known.includes(key))
    .map((key) => ({
      code: "QF_BAD_SETTING",
      message: Object.hasOwn(settings, key)
        ? `The setting "${key}" goes inside the option "settings".`
        : `Unknown option "${key}".${didYouMean(key, known)}`,
    }));
}

function readRoutes(
  root: string,
  { routesFile, languages }: ResolvedSettings,
  problems: Problem[],
): Route[] {
  const file = resolve(root, routesFile ?? "application.ini");
  if (!existsSync(file)) {
    if (routesFile)
      problems.push({ code: "QF_BAD_SETTING", message: `The routesFile ${file} does not exist.` });
    return [];
  }
  const { parseRoutes } =
    require("../routing/parseRoutes") as typeof import("../routing/parseRoutes");
  const parsed = parseRoutes(readFileSync(file), file);
  problems.push(...parsed.problems);
  for (const { pattern, segments, site } of parsed.routes) {
    if (typeof segments[0] !== "string" || !languageNamed(segments[0], languages)) continue;
    const message = `[${pattern}] starts with a language. Routes match what follows the prefix, so leave it out.`;
    problems.push({ code: "QF_BAD_ROUTE", message, site });
  }
  return parsed.routes;
}
