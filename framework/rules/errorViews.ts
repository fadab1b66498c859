/** The views that may show an HTTP code. The first that exists does. */
export function errorViewsFor(status: number): string[] {
  return [`errors/${status}`, "errors/xxx"];
}

/** The error page that a view's file is in some language: `errors/404` for `errors/404.de`. */
export function errorViewOf(name: string): string | undefined {
  return /^errors\/(\d{3}|xxx)(?=\.|$)/.exec(name)?.[0];
}
