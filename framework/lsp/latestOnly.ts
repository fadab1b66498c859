/**
 * Gives a function that starts `work`. However often it is called while the work is under way, the
 * work is done once more. The work can ask whether that is due, which makes its result stale.
 */
export function latestOnly(work: (isStale: () => boolean) => Promise<void>): () => void {
  let isBusy = false;
  let isDue = false;
  const run = async (): Promise<void> => {
    isBusy = true;
    while (isDue) {
      isDue = false;
      await work(() => isDue);
    }
    isBusy = false;
  };
  return () => {
    isDue = true;
    // Several changes may come in one turn, as those of a rename do.
    setImmediate(() => void (isBusy || run()));
  };
}
