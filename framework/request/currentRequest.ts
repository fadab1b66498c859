import { AsyncLocalStorage } from "node:async_hooks";
import type { Logger } from "../log/Logger";
import type { RequestDeadline } from "./RequestDeadline";

/** What code that is not handed a request, such as a database driver, can learn of it. */
export interface CurrentRequest {
  readonly log: Logger;
  readonly deadline: RequestDeadline;
  /** Set by a service that has refused the request for overload. If it then fails, that is a 503. */
  overloaded: boolean;
}

const storage = new AsyncLocalStorage<CurrentRequest>();
let followers = 0;

/**
 * Makes `currentRequest` work, until the function that it returns is called. Before Node 24 that
 * slows every promise of the process, so requests are only followed while somebody asks for it.
 */
export function followRequests(): () => void {
  followers++;
  return () => {
    if (--followers === 0) storage.disable();
  };
}

/** The request that the running code works for, if there is one. */
export function currentRequest(): CurrentRequest | undefined {
  return storage.getStore();
}

/** Runs `work`, and all that it starts, for a request. */
export function runFor<T>(request: CurrentRequest, work: () => T): T {
  return followers === 0 ? work() : storage.run(request, work);
}
