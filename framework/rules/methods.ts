/** The one entry in the `methods` of a script. It is no HTTP method, and no request can use it. */
export const scriptMethod = "CLI";

export function isScript(methods: readonly string[]): boolean {
  return methods.includes(scriptMethod);
}

/** A command's `methods` in upper case, with HEAD after GET. */
export function spellMethods(methods: readonly string[]): string[] {
  const list = methods.map((method) => method.toUpperCase());
  return [...new Set(list.flatMap((method) => (method === "GET" ? ["GET", "HEAD"] : method)))];
}

/** Whether a command may be run by another during a request. A link must never start a write. */
export function mayRunInside(methods: readonly string[], requestMethod: string): boolean {
  return (requestMethod !== "GET" && requestMethod !== "HEAD") || methods.includes(requestMethod);
}

/** Which of a route's commands answers: the first that takes the method. */
export function firstToTake<T extends { readonly methods: readonly string[] }>(
  commands: readonly T[],
  requestMethod: string,
): T | undefined {
  return commands.find(({ methods }) => methods.includes(requestMethod));
}
