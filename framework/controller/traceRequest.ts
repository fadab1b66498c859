import { leftStatus } from "../http/limits";
import type { HttpResponse } from "../http/messages";
import { requestEvents, traceAsync, type RequestEvent } from "../log/events";
import type { RequestState } from "../request/RequestState";
import type { Router } from "../routing/Router";

/** Tells the listeners of `qframe.request` of a request. `handle` calls back with what was thrown. */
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
    event.status = response && (http.hasLeft?.() ? leftStatus : response.status);
    return response;
  });
}

/** A name for all addresses of one kind. It holds no text of the visitor's, so there are few. */
function routeOf({ address, trail }: RequestState, router: Router): string | undefined {
  const match = trail.command ? router.match(address.segments) : undefined;
  if (!match) return undefined;
  const isNamedByCmd = match.frontDoor && trail.command !== match.command;
  return isNamedByCmd ? `/?cmd=${trail.command}` : (match.route?.pattern ?? "/");
}
