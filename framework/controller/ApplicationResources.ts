import type { CommandFactory } from "../command/CommandFactory";
import { checkNotFrozen } from "../command/freeze";
import type { Dispatcher } from "../dispatch/Dispatcher";
import { callerOf, QframeError, type Site } from "../errors";
import { internal } from "../internal";
import type { RequestHelper } from "../request/RequestHelper";
import type { ServiceClass } from "../request/serviceIn";
import type { Status } from "../rules/Status";
import { fileOfNewClass } from "./appRoot";
import type { Settings, SettingsLayer } from "./Settings";

/** Runs before every primary command, and before error pages. It cannot refuse: a guard can. */
export type Filter = (request: RequestHelper) => void | Promise<void>;

/**
 * Stands around the filters, the guards and the primary command. `next` runs them, and resolves to
 * the command's status. A wrapper that does not call it refuses, with the status that it returns.
 */
export type Wrapper = (
  request: RequestHelper,
  next: () => Promise<Status>,
) => Status | void | Promise<Status | void>;

/** A filter or a wrapper, and where the app added it. */
export interface Registered<T> {
  readonly run: T;
  readonly site: () => Site | undefined;
}

/** How an error message names a filter or a wrapper. */
export function labelOf({ run, site }: Registered<Filter | Wrapper>): string {
  return run.name || `added at ${site()?.file}:${site()?.line}`;
}

/** What an app has registered. */
export interface Registry {
  /** The file of the app's class. */
  readonly file: string | undefined;
  readonly layers: SettingsLayer[];
  readonly filters: Registered<Filter>[];
  readonly wrappers: Registered<Wrapper>[];
  readonly services: Map<object, unknown>;
  readonly closers: (() => unknown)[];
  /** Whether `wire` has been called with this app. An instance can be wired only once. */
  wired: boolean;
  /** Whether `open()` has finished. */
  opened: boolean;
}

/** An app: its commands, its dispatcher, its settings and its services. */
export abstract class ApplicationResources {
  readonly #registry: Registry = {
    file: fileOfNewClass(),
    layers: [],
    filters: [],
    wrappers: [],
    services: new Map(),
    closers: [],
    wired: false,
    opened: false,
  };

  /** @internal */
  get [internal](): Registry {
    return this.#registry;
  }

  /** Wires the app. It is synchronous and does no I/O, because tools call it too. */
  abstract init(): void;

  /** Makes connections. It is called only to serve, after the wiring has been checked. */
  open(): void | Promise<void> {}

  /** The factory that knows the app's commands. */
  abstract getCommandFactory(): CommandFactory;

  /** The dispatcher that chooses what answers. */
  abstract getDispatcher(): Dispatcher;

  /** Changes settings. Call it in `init()`. */
  configure(settings: Settings): void {
    checkNotFrozen(this, "configure");
    this.#registry.layers.push({
      settings,
      site: callerOf(ApplicationResources.prototype.configure),
    });
  }

  /** Adds a function that runs before every primary command. Call it in `init()`. */
  addFilter(filter: Filter): void {
    checkNotFrozen(this, "addFilter");
    this.#registry.filters.push({
      run: filter,
      site: callerOf(ApplicationResources.prototype.addFilter),
    });
  }

  /** Adds a wrapper, inside those that were added before it. Call it in `init()`. */
  addWrapper(wrapper: Wrapper): void {
    checkNotFrozen(this, "addWrapper");
    this.#registry.wrappers.push({
      run: wrapper,
      site: callerOf(ApplicationResources.prototype.addWrapper),
    });
  }

  /** Says what `request.getService(service)` returns. Call it in `init()` or `open()`. */
  addService<T>(service: ServiceClass<T>, instance: NoInfer<T>): void {
    if (this.#registry.opened) {
      throw new QframeError("QF_FROZEN", "addService() comes too late. Call it in open().");
    }
    this.#registry.services.set(service, instance);
  }

  /** Adds a callback for when the app closes, or `open()` fails. The last one added runs first. */
  onClose(callback: () => unknown): void {
    this.#registry.closers.push(callback);
  }
}
