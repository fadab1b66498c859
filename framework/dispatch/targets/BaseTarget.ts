import type { CommandTable } from "../../command/CommandTable";
import type { Problem, Site } from "../../errors";
import type { RequestHelper } from "../../request/RequestHelper";
import type { UrlParams } from "../../routing/UrlBuilder";
import type { ViewFolder } from "../../view/ViewFolder";
import type { Draft } from "../Reply";

/** A value, or a function that makes it from the request. */
export type PerRequest<T> = T | ((request: RequestHelper) => T | Promise<T>);

declare const sealed: unique symbol;

/** What a command's status leads to: a view's name, or what `view`, `redirect` and the like return. */
export type Target = string | { readonly [sealed]: true };

/** A view that a target may show. */
export interface ViewUse {
  readonly name: string;
  /** Missing for HTML. */
  readonly contentType: string | undefined;
  /** Whether only a request for part of a page gets it. */
  readonly isFragment: boolean;
}

/** A saved variable that a target sends. */
export interface VariableUse {
  readonly name: string;
  /** Whether the request fails without it. */
  readonly required: boolean;
}

/** Where a target sends the visitor. */
export type Destination =
  | { readonly command: string; readonly params: PerRequest<UrlParams> | undefined }
  | { readonly url: PerRequest<string | undefined>; readonly external: boolean };

/** What a target is checked against at the start. */
export interface CheckContext {
  readonly commands: CommandTable;
  /** Where the target was added. */
  readonly site: () => Site | undefined;
}

/**
 * A target as the framework sees it. Each kind is one subclass, and no other code tells the kinds
 * apart. Apps see only `Target`, so that this can change.
 */
export abstract class BaseTarget {
  declare readonly [sealed]: true;

  /** The name of the function that makes this kind, such as `"redirect"`. */
  abstract readonly kind: string;

  /** Makes the response, once the commands have run. */
  abstract respond(request: RequestHelper, views: ViewFolder): Draft | Promise<Draft>;

  /** One line for `qframe routes` and `qframe flow`. */
  abstract describe(): string;

  /** False if plain JavaScript gave it arguments of the wrong type. */
  abstract get isWellFormed(): boolean;

  /** The faults that stop the start. Its `views` are compiled and checked for it. */
  check?(context: CheckContext): Problem[];

  /** The views that it may show. */
  get views(): readonly ViewUse[] {
    return [];
  }

  /** The saved variables that it sends. */
  get variables(): readonly VariableUse[] {
    return [];
  }

  /** Where it redirects to, if it does. */
  get destination(): Destination | undefined {
    return undefined;
  }

  /** Which argument of the call that made it is a function of the request, if one is. */
  get callbackPosition(): number | undefined {
    return undefined;
  }
}

/** A target that nobody can change after it has been checked. */
export function seal(target: BaseTarget): Target {
  return Object.freeze(target);
}

export function valueFor<T>(request: RequestHelper, value: PerRequest<T>): T | Promise<T> {
  return typeof value === "function" ? (value as (request: RequestHelper) => T)(request) : value;
}
