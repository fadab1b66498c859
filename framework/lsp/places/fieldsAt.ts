import { resolve } from "node:path";
import type { CommandSummary } from "../../analysis";
import { schemaOf, type Schema } from "../../analysis/libraries/Schema";
import { deliveriesOf, type Delivery } from "../../analysis/summaries/deliveries";
import type { Cursor } from "../Cursor";
import { compare, positionOf } from "./Span";

/** A key that no schema has. Asked for it, a schema says which keys it has in that place. */
const noKey = "\0";

/** The fields that the form around the cursor may send. After `address[`, they are those of `address`. */
export function fieldsAt(cursor: Cursor, typed: string): string[] {
  const forms = formsAt(cursor);
  const commands = forms.length > 0 ? forms.map(({ command }) => command) : commandsRunning(cursor);
  const schemas = commands.flatMap(({ inputs }) =>
    inputs.schemas.flatMap(({ schema }) => schemaOf(schema, cursor.app.program) ?? []),
  );
  const owner = typed.slice(0, Math.max(0, typed.lastIndexOf("[")));
  const nameOf = (key: string): string => (owner ? `${owner}[${key}]` : key);
  const keysOf = (schema: Schema): string[] => schema.lacks(nameOf(noKey))?.known ?? [];
  const unvalidated =
    owner || schemas.length > 0 ? [] : commands.flatMap(({ inputs }) => [...inputs.names]);
  return [...schemas.flatMap(keysOf).map(nameOf), ...unvalidated];
}

/** The commands that show this view, or that run code of this file. */
export function commandsRunning({ app, file }: Cursor): CommandSummary[] {
  const view = app.views.get(file);
  if (view) return view.pages.flatMap(({ command }) => command ?? []);
  return [...app.commands.values()].filter(({ functions }) =>
    [...functions].some((one) => resolve(one.getSourceFile().fileName) === file),
  );
}

/** The last form that this view opens before the cursor. A partial may open none, and be a part of others. */
function formsAt({ app, file, position }: Cursor): Delivery[] {
  const onItsPages = deliveriesOf(app).filter(({ page }) =>
    app.views.get(file)?.pages.includes(page),
  );
  const startOf = ({ form }: Delivery): typeof position => positionOf(form.site);
  const opened = onItsPages
    .filter((one) => one.form.site.file === file && compare(startOf(one), position) < 0)
    .sort((a, b) => compare(startOf(b), startOf(a)));
  if (opened[0]) return opened.filter((one) => compare(startOf(one), startOf(opened[0]!)) === 0);
  return onItsPages.filter(({ fields }) => fields.some(({ site }) => site.file === file));
}
