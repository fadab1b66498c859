import type { RequestHelper } from "../request/RequestHelper";
import { checkHttpStatus } from "../request/ResponseChanges";
import { nameOf, type CommandName } from "../routing/CommandName";
import type { UrlParams } from "../routing/UrlBuilder";

/** A value, or a function that makes it from the request. */
export type PerRequest<T> = T | ((request: RequestHelper) => T | Promise<T>);

declare const sealed: unique symbol;

/** What a command's status leads to: a view's name, or what `view`, `redirect` and the like return. */
export type Target = string | { readonly [sealed]: true };

/** A target as the framework sees it. Apps do not, so that it can change. */
export type OpenTarget = string | (Exclude<Target, string> & Contents);

type Contents =
  | {
      readonly kind: "view";
      readonly name: string;
      readonly status: number | undefined;
      readonly contentType: string | undefined;
    }
  | {
      readonly kind: "redirect";
      readonly command: string;
      readonly params: PerRequest<UrlParams> | undefined;
    }
  | {
      readonly kind: "redirectTo";
      readonly url: PerRequest<string | undefined>;
      readonly external: boolean;
    }
  | { readonly kind: "json"; readonly names: readonly string[] }
  | {
      readonly kind: "respond";
      readonly make: (request: RequestHelper) => Response | Promise<Response>;
    };

/** A view, with its own HTTP code or content type. */
export function view(
  name: string,
  options: { status?: number; contentType?: string } = {},
): Target {
  const status = options.status === undefined ? undefined : checkHttpStatus(options.status);
  return seal({ kind: "view", name, status, contentType: options.contentType });
}

/**
 * A 303 to a command's URL. A required route parameter that `params` lacks comes from the saved
 * variable of that name, else from this request's parameters.
 */
export function redirect(command: CommandName, params?: PerRequest<UrlParams>): Target {
  return seal({ kind: "redirect", command: nameOf(command), params });
}

/** A 303 to a URL. Unless `external`, one that would leave the site becomes the app's root. */
export function redirectTo(
  url: PerRequest<string | undefined>,
  options: { external?: boolean } = {},
): Target {
  return seal({ kind: "redirectTo", url, external: options.external === true });
}

/** A JSON object of just these saved variables. */
export function json(...names: string[]): Target {
  return seal({ kind: "json", names: Object.freeze(names) });
}

/** The web `Response` that a function returns: a download, a stream, anything else. */
export function respond(make: (request: RequestHelper) => Response | Promise<Response>): Target {
  return seal({ kind: "respond", make });
}

function seal(contents: Contents): Target {
  return Object.freeze(contents) as OpenTarget;
}

/** Plain JavaScript can pass anything. */
export function isTarget(value: unknown): value is OpenTarget {
  if (typeof value === "string") return true;
  const target = value as Contents | null | undefined;
  switch (target?.kind) {
    case "view":
      return typeof target.name === "string";
    case "redirect":
      return true;
    case "redirectTo":
      return typeof target.url === "string" || typeof target.url === "function";
    case "json":
      return Array.isArray(target.names) && target.names.every((name) => typeof name === "string");
    case "respond":
      return typeof target.make === "function";
    default:
      return false;
  }
}

export const notATarget =
  "is not a target. Use a view's name, or view(), redirect(), redirectTo(), json() or respond().";
