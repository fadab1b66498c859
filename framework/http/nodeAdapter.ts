import type { IncomingMessage, ServerResponse } from "node:http";
import type { Handle, HttpRequest, HttpResponse } from "./messages";
import { NodeRequest } from "./NodeRequest";
import { sendResponse, type Sending } from "./sendResponse";

/** A listener for `node:http`, and middleware for Express and Fastify. */
export type NodeHandler = (
  request: IncomingMessage,
  response: ServerResponse,
  next?: (error?: unknown) => void,
) => void;

/** Answers a request, and calls `done` once its response is on its way. */
export type Answer = (request: NodeRequest, done?: () => void) => void;

interface AdapterOptions extends Sending {
  readonly handle: Handle;
  /** Gets the errors that no page can show. */
  readonly report: (error: unknown, request: HttpRequest) => void;
}

/** Connects the core to `node:http`. */
export function nodeAdapter(options: AdapterOptions): { answer: Answer; handler: NodeHandler } {
  const { handle, report } = options;

  function fail(error: unknown, request: NodeRequest): void {
    report(error, request);
    const { outgoing } = request;
    if (outgoing.headersSent) return void outgoing.destroy();
    // Even the error page has failed, so this answer needs no file and no module.
    outgoing.writeHead(500, { "content-type": "text/plain", connection: "close" });
    outgoing.end("Something went wrong on our side.\n");
  }

  function deliver(response: HttpResponse | undefined, request: NodeRequest): void {
    try {
      if (response) sendResponse(response, request, options);
      else request.passOn?.();
    } catch (error) {
      if (typeof response?.body === "object") response.body.destroy();
      report(error, request);
      request.outgoing.destroy();
    }
  }

  const answer: Answer = (request, done) =>
    void handle(request).then(
      (response) => (deliver(response, request), done?.()),
      (error) => (fail(error, request), done?.()),
    );
  return {
    answer,
    handler: (incoming, outgoing, next) =>
      answer(new NodeRequest(incoming, outgoing, next, outgoing.getHeaders())),
  };
}
