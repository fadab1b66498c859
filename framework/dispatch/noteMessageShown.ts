import { toByteString, type ByteString } from "../http/messages";
import { asksForWholePage } from "../http/partOfPage";
import type { RequestState } from "../request/RequestState";
import { toJson } from "../view/toJson";

/**
 * Uses up the message from before a redirect, if this response is a whole HTML page, or a part of
 * one that prints the message. `body` is missing for a stream.
 */
export function noteMessageShown(state: RequestState, type: string, body?: ByteString): void {
  const { session, http } = state;
  if (!session.hasCarriedMessage || !/html/i.test(type)) return;
  const printed = body === undefined ? session.messageWasTaken : prints(body, session.message.text);
  if (printed || asksForWholePage(http)) session.markMessageShown();
}

function prints(body: ByteString, text: string): boolean {
  const { escapeXML } = require("ejs") as typeof import("ejs");
  return [text, escapeXML(text), toJson(text)].some((form) => body.includes(toByteString(form)));
}
