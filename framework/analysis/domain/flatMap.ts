/**
 * Like the method of arrays, which V8 makes several times slower. The interpreter does this at
 * every step, mostly with one item.
 */
export function flatMap<Item, Result>(
  items: readonly Item[],
  expand: (item: Item) => Result[],
): Result[] {
  if (items.length === 1) return expand(items[0]!);
  const results: Result[] = [];
  for (const item of items) for (const result of expand(item)) results.push(result);
  return results;
}
