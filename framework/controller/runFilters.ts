import { QframeError } from "../errors";
import type { RequestHelper } from "../request/RequestHelper";
import type { RequestState } from "../request/RequestState";
import type { Registry } from "./ApplicationResources";

/** Runs the filters in order. One that tries to refuse the request is an error. */
export async function runFilters(
  filters: Registry["filters"],
  request: RequestHelper,
  state: RequestState,
): Promise<void> {
  for (const { filter, site } of filters) {
    let result: unknown;
    try {
      result = await filter(request);
    } catch (error) {
      if (state.trail.guardStatus === undefined) throw error;
    }
    state.fromFilters = { headers: state.headers?.slice(), message: state.store.getMessage() };
    const refused = state.trail.guardStatus !== undefined;
    if (result === undefined && !refused) continue;
    const which = filter.name || `added at ${site()?.file}:${site()?.line}`;
    const fault = refused ? "ran a command that a guard refused" : "returned a value";
    const message = `The filter ${which} ${fault}. A filter cannot refuse; a guard can.`;
    throw new QframeError("QF_FILTER_RESULT", message);
  }
}
