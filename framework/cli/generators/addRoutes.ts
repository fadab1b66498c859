import { resolve } from "node:path";
import { parseRoutes } from "../../routing/parseRoutes";
import type { Workspace } from "./Workspace";

/** Adds sections to the routes file, above any route that would take their paths. */
export function addRoutes({ app, changes, wiring }: Workspace, sections: string): void {
  const file = resolve(app.root, wiring.settings.routesFile ?? "application.ini");
  if (!changes.has(file)) return changes.create(file, sections);

  let firstRival = Infinity;
  for (const { pattern, segments } of parseRoutes(Buffer.from(sections), file).routes) {
    const sample = segments.map((segment) => (typeof segment === "string" ? segment : "1"));
    const rival = wiring.router.match(sample)?.route;
    if (rival && rival.segments[0] === segments[0]) {
      changes.clash(`The address ${pattern} leads to ${rival.command} already.`);
    } else if (rival) firstRival = Math.min(firstRival, rival.site.line);
  }

  const text = changes.read(file);
  // UTF-16 is the one encoding that is read here with zero bytes left in it.
  if (text.includes("\0")) {
    return changes.tell(`Add this to ${changes.labelOf(file)}, above any [*]:`, [sections]);
  }
  const lines = text.split(/(?<=\n|\r(?!\n))/);
  let at = Math.min(firstRival - 1, lines.length);
  // The comment above a route belongs to it.
  while (at < lines.length && /^\s*[;#]/.test(lines[at - 1] ?? "")) at--;
  const parts = [
    lines.slice(0, at).join("").trimEnd(),
    sections.trimEnd(),
    lines.slice(at).join(""),
  ];
  const joined = parts.filter(Boolean).join("\n\n");
  changes.edit(file, at < lines.length ? joined : `${joined}\n`);
}
