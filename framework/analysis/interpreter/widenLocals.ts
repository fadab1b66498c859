import { identity } from "../domain/Identity";
import type { Path, Place, Value } from "../domain/model";
import { withLocal } from "../domain/paths";
import { markup, unescapedPartsOf } from "../domain/texts";
import { madeAt, unknown } from "../domain/values";
import type { ts } from "../program/compiler";

/** A variable with more values than this is being built up, as a text is by a row of `if`s. */
const maxValues = 16;

/** Gives each variable that has very many plain values one unknown value, so that the paths can merge. */
export function widenLocals(paths: Path[], at: Omit<Place, "path">): Path[] {
  if (paths.length <= maxValues) return paths;
  for (const declaration of paths[0]!.locals.keys()) {
    const values = paths.flatMap(({ locals }) => locals.get(declaration) ?? []);
    const isPlain = values.every(({ content }) =>
      ["constant", "text", "unknown"].includes(content.kind),
    );
    if (!isPlain || new Set(values.map(({ content }) => content.id)).size <= maxValues) continue;
    const options = paths.flatMap((path) => {
      const value = path.locals.get(declaration);
      return value ? { value, path } : [];
    });
    const wide = { ...anyOf(values, declaration, at), options };
    paths = paths.map((path) => withLocal(path, declaration, wide));
  }
  return paths;
}

function anyOf(values: Value[], declaration: ts.Node, at: Omit<Place, "path">): Value {
  const id = identity.made(declaration, madeAt(at));
  const isEscaped = values.every(
    (value) =>
      unescapedPartsOf(value).length === 0 &&
      typeof ("value" in value.content && value.content.value) !== "number",
  );
  if (!isEscaped) return unknown(id, undefined, values);
  return { ...markup(id, { kind: "hole", node: at.node, raw: true }), inputs: values };
}
