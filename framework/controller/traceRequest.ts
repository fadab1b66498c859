import { clientLeftStatus } from "../http/limits";
import type { HttpResponse } from "../http/messages";
import { requestEvents, traceAsync, type RequestEvent } from "../log/events";
import type { RequestState } from "../request/RequestState";
import type { Router } from "../routing/Router";

/**
 * Runs `handle` as one event of the channel `qframe.request`. A throw becomes an error page and no
 * rejection, so `handle` reports it through `onThrown`.
 */
export function traceRequest(
  state: RequestState,
  router: Router,
  handle: (onThrown: (thrown: unknown) => void) => Promise<HttpResponse | undefined>,
): Promise<HttpResponse | undefined> {
  const { http, address } = state;
  const { method, headers } = http;
  const event: RequestEvent = { requestId: state.id, method, path: address.sentPath, headers };
  return traceAsync(requestEvents, event, async () => {
    const response = await handle((thrown) => {
      event.error = thrown;
      requestEvents.error.publish(event as RequestEvent & { error: unknown });
    });
    event.command = state.trail.command || undefined;
    event.route = routeOf(state, router);
    event.status = response && (http.hasLeft?.() ? clientLeftStatus : response.status);
    return response;
  });
}

/** The route's pattern, for naming spans and metrics. It never holds text that a visitor chose. */
function routeOf({ address, trail }: RequestState, router: Router): string | undefined {
  const match = trail.command ? router.match(address.segments) : undefined;
  if (!match) return undefined;
  const isNamedByCmd = match.frontDoor && trail.command !== match.command;
  return isNamedByCmd ? `/?cmd=${trail.command}` : (match.route?.pattern ?? "/");
}
