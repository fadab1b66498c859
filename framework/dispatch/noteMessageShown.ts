import type { RequestState } from "../request/RequestState";
import { htmlType } from "./Reply";

/** Uses up the message from before a redirect. A feed or a style sheet is not the page that it waits for. */
export function noteMessageShown(state: RequestState, contentType: string): void {
  if (contentType === htmlType || /html/i.test(contentType)) state.session.markMessageShown();
}
