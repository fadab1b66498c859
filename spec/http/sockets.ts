import { once } from "node:events";
import { request, type IncomingMessage, type RequestOptions } from "node:http";
import { request as secureRequest } from "node:https";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";
import { startApp, type AppPlan } from "../support/app";
import { waitFor } from "../support/programs";

export const formType = { "content-type": "application/x-www-form-urlencoded" };

/** An app that listens on a free loopback port. */
export async function serveApp(plan: AppPlan) {
  const app = await startApp(plan);
  const { url } = await app.controller.listen({ port: 0, host: "127.0.0.1" });
  return { ...app, url: new URL(url).origin };
}

export interface Ask extends RequestOptions {
  /** A list is sent in chunks, without a Content-Length. */
  body?: string | Buffer | (string | Buffer)[];
}

/** One request on a connection of its own. Unlike `fetch`, it sends path and headers as given. */
export async function ask(url: string, path: string, { body, ...options }: Ask = {}) {
  const method = body === undefined ? "GET" : "POST";
  const send = url.startsWith("https:") ? secureRequest : request;
  const outgoing = send(url, { path, method, agent: false, ...options });
  if (Array.isArray(body)) for (const chunk of body) outgoing.write(chunk);
  outgoing.end(Array.isArray(body) ? undefined : body);
  const [response] = (await once(outgoing, "response")) as [IncomingMessage];
  outgoing.on("error", () => {});
  const bytes = await buffer(response);
  return { status: response.statusCode, headers: response.headers, bytes, text: String(bytes) };
}

/** A bare connection that keeps what it receives. */
export async function openLine(url: string) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1").setNoDelay();
  const line = {
    socket,
    received: "",
    closed: new Promise((resolve) => socket.once("close", resolve)),
    until: (text: string) => waitFor(text, () => line.received.includes(text)),
  };
  socket.on("data", (chunk) => (line.received += chunk.toString("latin1"))).on("error", () => {});
  await once(socket, "connect");
  return line;
}

/** A request's first line and headers, such as `head("GET /")`. */
export function head(start: string, headers: Record<string, string | number> = {}) {
  const lines = Object.entries({ host: "app.test", ...headers }).map((pair) => pair.join(": "));
  return `${start} HTTP/1.1\r\n${lines.join("\r\n")}\r\n\r\n`;
}

/** A promise that the test settles, to hold a command where it is. */
export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}
