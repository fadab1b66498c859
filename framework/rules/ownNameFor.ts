/** A name to suggest for an app's variable whose own name views have already: `ownBody` for `body`. */
export function ownNameFor(reserved: string): string {
  const name = reserved.replace(/^_+/, "");
  return `own${name.charAt(0).toUpperCase()}${name.slice(1)}`;
}
