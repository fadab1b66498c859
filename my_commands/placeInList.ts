import type { RequestHelper } from "qframe";

/** The list's search, filter and page. A task's pages pass it on, to lead back to the same place. */
export type Place = { q?: string; show?: string; before?: number; after?: number };

export function placeInList(request: RequestHelper): Place {
  return {
    q: request.getParam("q")?.trim() || undefined,
    show: ["open", "done"].find((state) => state === request.getParam("show")),
    before: request.getInt("before"),
    after: request.getInt("after"),
  };
}
