import { QframeError } from "../errors";
import { internal } from "../internal";
import type { RequestHelper } from "../request/RequestHelper";
import { labelOf, type Registered, type Filter } from "./ApplicationResources";

/**
 * Fetches the message from before a redirect, and runs the filters, once for each request. If there
 * is nothing to do, it returns no promise, because waiting for one costs time.
 */
export function runFilters(
  filters: readonly Registered<Filter>[],
  request: RequestHelper,
): Promise<void> | undefined {
  const { trail, app, http, response } = request[internal];
  if (!trail.startFilters()) return undefined;
  // What the wrappers have set so far also holds for an error page.
  response.checkpoint();
  const hasMessage = app.sessions.hasMessage(http);
  return hasMessage || filters.length > 0 ? run(filters, request, hasMessage) : undefined;
}

async function run(
  filters: readonly Registered<Filter>[],
  request: RequestHelper,
  hasMessage: boolean,
): Promise<void> {
  const { trail, session } = request[internal];
  if (hasMessage) await session.readCarriedMessage();
  // A wrapper may have refused already. That is set aside, so that a filter's own refusal shows.
  const earlier = trail.refusal.take();
  for (const filter of filters) await runOne(filter, request);
  trail.refusal.record(earlier);
}

async function runOne(filter: Registered<Filter>, request: RequestHelper): Promise<void> {
  const { trail, session, response } = request[internal];
  let result: unknown;
  try {
    result = await filter.run(request);
  } catch (error) {
    if (trail.guardStatus === undefined) throw error;
  }
  response.checkpoint();
  session.keepMessage();
  const refused = trail.guardStatus !== undefined;
  if (result === undefined && !refused) return;
  const fault = refused
    ? "ran a command that a guard refused, or called get() of a provider that found nothing"
    : "returned a value";
  const remedy = refused ? " Use the provider's find() here." : "";
  const message = `The filter ${labelOf(filter)} ${fault}. A filter cannot refuse; a guard can.${remedy}`;
  throw new QframeError("QF_FILTER_RESULT", message);
}
