import { ownNameFor } from "./ownNameFor";

/** What to write in place of a `saveVar` whose name views have already. */
export function remedyForReserved(name: string): string {
  const own = ownNameFor(name);
  const other = `request.saveVar("${own}", …), and ${own} in place of ${name} in the view.`;
  const remedy = name === "message" ? `request.setMessage(text). Or write ${other}` : other;
  return `Views have "${name}" already. Write ${remedy}`;
}
