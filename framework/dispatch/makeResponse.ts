import { QframeError } from "../errors";
import { headerValue } from "../http/headers";
import { isSafe, toByteString } from "../http/messages";
import { internal } from "../internal";
import type { RequestHelper } from "../request/RequestHelper";
import type { RequestState } from "../request/RequestState";
import { CMD_ERROR, CMD_FORBIDDEN, CMD_NOT_FOUND } from "../rules/Status";
import { encodeUrl } from "../routing/Address";
import { renderView } from "../view/renderView";
import { RequestScope } from "../view/Scope";
import type { ViewFolder } from "../view/ViewFolder";
import { localUrl } from "./localUrl";
import { htmlType, jsonType, type Draft } from "./Reply";
import type { PerRequest, OpenTarget } from "./targets";

/** The response that a target stands for. */
export function makeResponse(
  target: OpenTarget,
  request: RequestHelper,
  views: ViewFolder,
): Draft | Promise<Draft> {
  const state = request[internal];
  if (typeof target === "string") return page(state, views, target, undefined, htmlType);
  if (target.kind === "view") {
    return page(state, views, target.name, target.status, withCharset(target.contentType));
  }
  if (target.kind !== "json") return leave(target, request, state);

  const entries = target.names.map((name) => [name, state.variables.get(name)]);
  const text = JSON.stringify(Object.fromEntries(entries), (_, value: unknown) =>
    typeof value === "bigint" ? String(value) : value,
  );
  const status = state.response.status ?? httpCodeOf(state);
  return { status, headers: ["content-type", jsonType], body: toByteString(text) };
}

/** The HTTP code that goes with the primary command's status. */
export function httpCodeOf({ trail, http, forms }: RequestState): number {
  if (trail.guardStatus !== undefined) return trail.guardStatus === CMD_NOT_FOUND ? 404 : 403;
  const status = trail.finished.at(-1)?.[1];
  if (status === CMD_FORBIDDEN || status === CMD_NOT_FOUND) return status;
  if (status !== CMD_ERROR) return 200;
  return !isSafe(http.method) ? 422 : forms.queryWasInvalid ? 400 : 500;
}

function page(
  state: RequestState,
  views: ViewFolder,
  name: string,
  ownStatus: number | undefined,
  contentType: string,
): Draft {
  views.refresh();
  const { language } = state;
  const body = renderView(views, views.get(name, language), language, new RequestScope(state));
  if (isPage(contentType)) state.session.markMessageShown();
  const status = state.response.status ?? ownStatus ?? httpCodeOf(state);
  return { status, headers: ["content-type", contentType], body, view: name };
}

/** A feed or a style sheet is not the page that a message waits for. */
function isPage(contentType: string): boolean {
  return contentType === htmlType || /html/i.test(contentType);
}

function withCharset(contentType: string | undefined): string {
  if (contentType === undefined) return htmlType;
  return headerValue(/charset=/i.test(contentType) ? contentType : `${contentType}; charset=utf-8`);
}

async function leave(
  target: Extract<OpenTarget, { kind: "redirect" | "redirectTo" | "respond" }>,
  request: RequestHelper,
  state: RequestState,
): Promise<Draft> {
  if (target.kind === "respond") {
    const response = await target.make(request);
    if (
      typeof response?.headers?.has !== "function" ||
      response.bodyUsed ||
      response.status < 200
    ) {
      const message = `respond() of ${state.trail.command} must return a new web Response each time.`;
      throw new QframeError("QF_BAD_RESPONSE", message);
    }
    const adapter = require("../http/fetchAdapter") as typeof import("../http/fetchAdapter");
    const draft = adapter.fromWebResponse(response);
    if (isPage(response.headers.get("content-type") ?? "")) state.session.markMessageShown();
    return { ...draft, status: state.response.status ?? draft.status };
  }

  let location: string;
  if (target.kind === "redirect") {
    const params = await valueOf(target.params, request);
    const supply = (name: string): unknown =>
      state.variables.get(name) ?? state.parameters.last(name);
    location = state.app.urls.build(state, target.command, params, undefined, supply);
  } else {
    const url = String((await valueOf(target.url, request)) ?? "");
    location = target.external && url !== "" ? externalUrl(url) : localUrl(url, state);
  }
  return { status: state.response.status ?? 303, headers: ["location", location], body: "" };
}

/** Parsing turns a host name in another script into the form that DNS knows. */
function externalUrl(url: string): string {
  return /[^ -~]/.test(url) && URL.canParse(url) ? headerValue(new URL(url).href) : encodeUrl(url);
}

function valueOf<T>(value: PerRequest<T>, request: RequestHelper): T | Promise<T> {
  return typeof value === "function" ? (value as (request: RequestHelper) => T)(request) : value;
}
