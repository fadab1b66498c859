import { asksForPart, isFromHtmx, partHeaders } from "../http/partOfPage";
import type { RequestState } from "../request/RequestState";
import type { Draft } from "./Reply";

/**
 * The response that sends the visitor to `location`. A script follows a 303 unseen: htmx would put
 * the sign-in form inside the page, and may not read another site at all. So it is told to leave.
 */
export function redirection(state: RequestState, location: string, leavesSite = false): Draft {
  const { http, trail, response } = state;
  const status = response.status ?? 303;
  if (!leavesSite && !trail.refused) return { status, headers: ["location", location], body: "" };

  const vary = ["vary", partHeaders];
  return isFromHtmx(http) && (leavesSite || asksForPart(http))
    ? { status: 200, headers: ["hx-redirect", location, ...vary], body: "", redirects: true }
    : { status, headers: ["location", location, ...vary], body: "" };
}
