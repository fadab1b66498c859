import { isSafe } from "../http/messages";
import type { RequestState } from "../request/RequestState";
import { CMD_ERROR, CMD_FORBIDDEN, CMD_NOT_FOUND } from "../rules/Status";

/** The HTTP code that goes with the primary command's status. */
export function httpCodeOf({ trail, http, forms }: RequestState): number {
  if (trail.guardStatus !== undefined) return trail.guardStatus === CMD_NOT_FOUND ? 404 : 403;
  const status = trail.finished.at(-1)?.[1];
  if (status === CMD_FORBIDDEN || status === CMD_NOT_FOUND) return status;
  if (status !== CMD_ERROR) return 200;
  return !isSafe(http.method) ? 422 : forms.queryWasInvalid ? 400 : 500;
}
