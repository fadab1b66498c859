import type { Draft } from "../dispatch/Reply";
import { allowStyle } from "../http/allowStyle";
import { getHeader, makePrivate, putHeader, putHeaders, removeHeader } from "../http/headers";
import { enforceContentLength } from "../http/enforceContentLength";
import type { HeaderList, HttpResponse } from "../http/messages";
import type { RequestState } from "../request/RequestState";

/** Adds the headers that follow from the request and the settings. A command's own come last. */
export function finishResponse(
  state: RequestState,
  draft: Draft,
  standardHeaders: Readonly<HeaderList>,
  sendsRequestId: boolean,
): HttpResponse {
  const { isFile } = draft;
  // An app may catch an overloaded database's refusal, and show its own page for a failure.
  const isBusy = state.overloaded && (draft.status === 500 || draft.status === 503);
  const status = isBusy ? 503 : draft.status;
  const { languages } = state.app;
  const headers = standardHeaders.slice();
  if (sendsRequestId) headers.push("x-request-id", state.id);
  if (languages.length > 0 && !isFile) {
    putHeader(headers, "content-language", state.language);
    if (languages.length > 1 && !state.prefix) putHeader(headers, "vary", "Accept-Language");
  }
  if (isBusy) putHeader(headers, "retry-after", "1");
  putHeaders(headers, draft.headers);
  state.session.dropShownMessage();
  const own = state.response.headers;
  if (own) putHeaders(headers, own);
  if (draft.styleHash) allowStyle(headers, draft.styleHash);
  const { isPersonal } = state.session;
  if (isPersonal || own?.includes("set-cookie")) {
    // Without `no-store`, the Back button would show a guarded page even after signing out.
    makePrivate(headers, isPersonal && state.response.isGuarded ? "no-store" : "no-cache");
  }

  let { body } = draft;
  const bodiless = status === 204 || status === 205 || status === 304;
  if (bodiless) removeHeader(headers, "content-length");
  else if (
    typeof body === "string" &&
    !(body === "" && state.http.method === "HEAD" && headers.includes("content-length"))
  ) {
    putHeader(headers, "content-length", String(body.length));
  }
  if (own) removeHeader(headers, "transfer-encoding");
  if (bodiless || state.http.method === "HEAD") {
    if (typeof body !== "string") body.destroy();
    body = "";
  } else if (typeof body !== "string") {
    const declared = getHeader(headers, "content-length");
    if (declared !== undefined) body = enforceContentLength(body, declared);
  }
  return { status, headers, body, pieces: body === "" ? undefined : draft.pieces };
}
