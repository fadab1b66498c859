/** A value that is mostly there at once, and sometimes has to be waited for. */
export type Eventually<T> = T | Promise<T>;

/**
 * Calls `use` with the value: at once, unless it is a promise. Each promise slows a request, and
 * several times as much while `followRequests` keeps an AsyncLocalStorage switched on.
 */
export function whenReady<T, U>(
  value: Eventually<T>,
  use: (value: T) => Eventually<U>,
): Eventually<U> {
  return isPromise(value) ? value.then(use) : use(value);
}

/** `instanceof Promise` would miss a library's own promises, and those of another realm. */
export function isPromise<T>(value: Eventually<T>): value is Promise<T> {
  return typeof (value as Promise<T> | null | undefined)?.then === "function";
}
