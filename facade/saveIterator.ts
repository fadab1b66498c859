import { isDeepStrictEqual } from "node:util";
import type { DataIterator, DataIterators } from "qframe/iterators";
import { checkRevision } from "./revisions";

/**
 * Stores an iterator in place of the one that `list` names, or as a new one. It resolves to false
 * if another has its name, and throws `EditConflict` if the stored one is past that revision.
 */
export async function saveIterator(
  iterators: DataIterators,
  iterator: DataIterator,
  list: string | undefined,
  revision: string | undefined,
): Promise<boolean> {
  for (;;) {
    const namesake = await iterators.find(iterator.name);
    const stored = list === undefined ? undefined : await iterators.find(list);
    if (namesake && namesake.name !== stored?.name) {
      // The second half of a double click finds what the first has added or renamed.
      return !stored && isDeepStrictEqual(namesake, iterator);
    }
    if (stored) checkRevision(revision, stored, iterator);
    // Otherwise another request has saved in between.
    if (await iterators.replace(stored, iterator)) return true;
  }
}
