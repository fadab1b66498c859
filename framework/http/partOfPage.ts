import { headerOf, type HttpRequest } from "./messages";

/** The request headers that `asksForPart` reads, as the value of `Vary`. */
export const partHeaders =
  "HX-Request, HX-Boosted, HX-History-Restore-Request, HX-Request-Type, Turbo-Frame";

export function isFromHtmx({ headers }: HttpRequest): boolean {
  return headers["hx-request"] === "true";
}

/** Whether htmx or Turbo will put the response inside the page that the visitor is on. */
export function asksForPart(request: HttpRequest): boolean {
  const { headers } = request;
  if (!isFromHtmx(request)) return Boolean(headers["turbo-frame"]);
  return (
    headers["hx-boosted"] !== "true" &&
    headers["hx-history-restore-request"] !== "true" &&
    // htmx 4 says so when it will replace the whole body, or select from a whole page.
    headers["hx-request-type"] !== "full"
  );
}

/** Whether the response is for a page that the visitor goes to, and not for a script or a frame inside one. */
export function asksForWholePage(request: HttpRequest): boolean {
  if (asksForPart(request) || request.headers["x-requested-with"] === "XMLHttpRequest")
    return false;
  const destination = headerOf(request, "sec-fetch-dest") ?? "document";
  if (destination !== "empty") return destination === "document";
  // Turbo and htmx go from page to page with `fetch`. Other scripts accept anything.
  return isFromHtmx(request) || headerOf(request, "accept")?.includes("text/html") === true;
}
