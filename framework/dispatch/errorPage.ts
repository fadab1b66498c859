import { STATUS_CODES } from "node:http";
import { headerOf, toByteString } from "../http/messages";
import type { RequestState } from "../request/RequestState";
import { errorViewsFor } from "../rules/errorViews";
import { renderView } from "../view/renderView";
import { DataScope, RequestScope } from "../view/Scope";
import type { ViewFolder } from "../view/ViewFolder";
import { noteMessageShown } from "./noteMessageShown";
import { htmlType, jsonType, type Draft } from "./Reply";

/** What `views/errors/404.ejs` and its siblings see as `error`. */
export interface ErrorDetails {
  /** The HTTP code. */
  readonly status: number;
  /** Its name, such as "Not Found". */
  readonly title: string;
  /** A sentence for the visitor. It never holds what was thrown. */
  readonly detail: string;
  /** Also in each entry that this request has logged. */
  readonly requestId: string;
}

const details: Readonly<Record<number, string>> = {
  400: "The request could not be understood.",
  403: "You are not allowed to do this.",
  404: "There is no page at this address.",
  405: "This address cannot be used in that way.",
  500: "Something went wrong on our side.",
  503: "The site could not answer in time. Please try again.",
};

/** A filter or command meant these for the page that an error page replaces. */
const headersOfPage = [
  ...["content-type", "content-disposition", "content-encoding", "content-range"],
  ...["cache-control", "expires", "etag", "last-modified"],
];

/** The page for an HTTP code: JSON if the client prefers that, else the app's view, else ours. */
export function errorPage(
  state: RequestState,
  views: ViewFolder | undefined,
  status: number,
  failure: { readonly detail?: string; readonly thrown?: unknown } = {},
): Draft {
  const error: ErrorDetails = {
    status,
    title: STATUS_CODES[status] ?? "Error",
    detail: failure.detail || (details[status] ?? "The request was refused."),
    requestId: state.id,
  };
  state.response.removeHeaders(headersOfPage);
  let { thrown } = failure;
  const draft = (type: string, body: string, view?: string): Draft => ({
    status,
    headers: ["content-type", type, "vary", "Accept", "cache-control", "no-store"],
    body,
    view,
    thrown,
  });
  const pages = (): typeof import("./builtInPage") => require("./builtInPage");
  const { dev } = state.app;
  let shown = dev ? thrown : undefined;

  if (prefersJson(headerOf(state.http, "accept"))) {
    const stack = shown === undefined ? undefined : pages().stackOf(shown);
    return draft(jsonType, toByteString(JSON.stringify({ ...error, stack })));
  }

  for (const name of views && shown === undefined ? errorViewsFor(status) : []) {
    try {
      views!.refresh();
      const template = views!.find(name, state.language);
      if (!template) continue;
      const scope = new DataScope({ error }, new RequestScope(state));
      const body = renderView(views!, template, state.language, scope).bytes;
      noteMessageShown(state, htmlType, body);
      return draft(htmlType, dev ? pages().withRoutes(body, error, state) : body, name);
    } catch (viewFailure) {
      state.report(viewFailure, `The view ${name} failed`);
      thrown ??= viewFailure;
      if (dev) shown = viewFailure;
      break;
    }
  }
  const body = toByteString(pages().builtInPage(error, state, shown));
  const page = draft(htmlType, dev ? pages().withRoutes(body, error, state) : body);
  return { ...page, styleHash: pages().styleHash };
}

function prefersJson(accept: string | undefined): boolean {
  if (!accept?.toLowerCase().includes("json")) return false;
  const Negotiator = require("negotiator") as typeof import("negotiator");
  const offered = ["text/html", "application/json", "application/problem+json"];
  return new Negotiator({ headers: { accept } }).mediaType(offered)?.endsWith("json") === true;
}
