import { tracingChannel, type TracingChannel } from "node:diagnostics_channel";
import type { HttpRequest } from "../http/messages";
import type { Status } from "../rules/Status";

/** What listeners of `qframe.request` get. The optional parts are there once it has ended. */
export interface RequestEvent {
  readonly requestId: string;
  readonly method: string;
  readonly path: string;
  readonly headers: HttpRequest["headers"];
  route?: string | undefined;
  command?: string | undefined;
  status?: number | undefined;
  error?: unknown;
}

/** What listeners of `qframe.command` get. */
export interface CommandEvent {
  readonly requestId: string;
  readonly name: string;
  status?: Status;
}

export const requestEvents = tracingChannel<unknown, RequestEvent>("qframe.request");
export const commandEvents = tracingChannel<unknown, CommandEvent>("qframe.command");
export const viewEvents = tracingChannel<unknown, { readonly file: string }>("qframe.view");

/** Runs `work` as one event. Node would hand its result to the listeners, and that is private. */
export async function traceAsync<Event extends object, T>(
  channel: TracingChannel<unknown, Event>,
  event: Event,
  work: () => T | Promise<T>,
): Promise<T> {
  let result!: T;
  await channel.tracePromise(async () => void (result = await work()), event);
  return result;
}

/** The same for work that is done at once. */
export function traceSync<Event extends object, T>(
  channel: TracingChannel<unknown, Event>,
  event: Event,
  work: () => T,
): T {
  let result!: T;
  channel.traceSync(() => void (result = work()), event);
  return result;
}
