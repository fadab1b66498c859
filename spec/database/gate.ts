/** A promise that the test resolves. Node 20 has no `Promise.withResolvers`. */
export function gate() {
  let resolve!: () => void;
  const promise = new Promise<void>((open) => (resolve = () => open()));
  return { promise, resolve };
}
