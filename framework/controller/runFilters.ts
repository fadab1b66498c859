import { QframeError } from "../errors";
import { internal } from "../internal";
import type { RequestHelper } from "../request/RequestHelper";
import type { Registry } from "./ApplicationResources";

/**
 * Fetches the message from before a redirect, and runs the filters, once for each request. Where
 * there is nothing to do, there is no promise to wait for.
 */
export function runFilters(
  filters: Registry["filters"],
  request: RequestHelper,
): Promise<void> | undefined {
  const { trail, app, http } = request[internal];
  if (!trail.startFilters()) return undefined;
  const hasMessage = app.sessions.hasMessage(http);
  return hasMessage || filters.length > 0 ? run(filters, request, hasMessage) : undefined;
}

async function run(
  filters: Registry["filters"],
  request: RequestHelper,
  hasMessage: boolean,
): Promise<void> {
  const { trail, session, response } = request[internal];
  if (hasMessage) await session.readCarriedMessage();
  for (const { filter, site } of filters) {
    let result: unknown;
    try {
      result = await filter(request);
    } catch (error) {
      if (trail.guardStatus === undefined) throw error;
    }
    response.keep();
    session.keepMessage();
    const refused = trail.guardStatus !== undefined;
    if (result === undefined && !refused) continue;
    const which = filter.name || `added at ${site()?.file}:${site()?.line}`;
    const fault = refused ? "ran a command that a guard refused" : "returned a value";
    const message = `The filter ${which} ${fault}. A filter cannot refuse; a guard can.`;
    throw new QframeError("QF_FILTER_RESULT", message);
  }
}
