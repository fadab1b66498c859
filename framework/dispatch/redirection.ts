import { asksForPart, isFromHtmx, partHeaders } from "../http/partOfPage";
import type { RequestState } from "../request/RequestState";
import type { Draft } from "./Reply";

/**
 * The response that sends the visitor to `location`. htmx follows a 303 in the background, so it would
 * put a sign-in form inside the current page, and it may not read another site at all. In those two
 * cases it gets `HX-Redirect`, which makes the browser go to the page.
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
