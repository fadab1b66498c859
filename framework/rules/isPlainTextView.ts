/** Whether `request.render` leaves the values in a view of this name unescaped. */
export function isPlainTextView(name: string): boolean {
  return /\.txt(\.ejs)?$/.test(name);
}
