import type { IncomingMessage, ServerResponse } from "node:http";
import type { Handle } from "./messages";
import { NodeRequest } from "./NodeRequest";
import { sendResponse } from "./sendResponse";

/** A listener for `node:http`, and middleware for Express and Fastify. */
export type NodeHandler = (
  request: IncomingMessage,
  response: ServerResponse,
  next?: (error?: unknown) => void,
) => void;

/** Connects the core to `node:http`. `report` gets the errors that no page can show. */
export function nodeHandler(
  handle: Handle,
  stallMs: number,
  report: (error: unknown) => void,
): NodeHandler {
  return (incoming, outgoing, next) => {
    const fail = (error: unknown): void => {
      report(error);
      outgoing.destroy();
    };
    const request = new NodeRequest(incoming, outgoing, next !== undefined);
    handle(request).then((response) => {
      try {
        if (response) sendResponse(response, request, stallMs);
        else next?.();
      } catch (error) {
        if (typeof response?.body === "object") response.body.destroy();
        fail(error);
      }
    }, fail);
  };
}
