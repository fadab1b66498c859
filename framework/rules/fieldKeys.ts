/**
 * The keys of a field's name: `a[b][]` is a, b and an empty key. As in PHP, what follows the last
 * pair of brackets is dropped.
 */
export function fieldKeys(name: string): string[] {
  let open = name.indexOf("[");
  if (open < 1) return [name];
  const keys = [name.slice(0, open)];
  for (let close; name[open] === "[" && (close = name.indexOf("]", open)) > 0; open = close + 1) {
    keys.push(name.slice(open + 1, close));
  }
  return keys.length > 1 ? keys : [name];
}
