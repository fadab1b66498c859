import { whenReady } from "../../whenReady";
import { isPreprocess, isZod, type ZodDefinition, type ZodSchema } from "./zod";

/** Shapes a value for the schema that stands behind a preprocess. */
export type ShapeFor = (schema: ZodSchema, value: unknown) => unknown;

/** The parts of a definition that hold the schemas which get what was sent. */
const innerParts = "innerType in element items rest options left right valueType catchall".split(
  " ",
);

/**
 * A copy of a zod schema in which what each preprocess returns is shaped. A preprocess gets the
 * text as sent, and many only tidy it, so that `"5"` must still become a number afterwards.
 */
export function wrapPreprocesses(root: ZodSchema, shapeFor: ShapeFor): ZodSchema {
  const copies = new Map<ZodSchema, ZodSchema>();

  function copy(schema: ZodSchema): ZodSchema {
    if (!copies.has(schema)) copies.set(schema, changed(schema, changesTo(schema._zod.def)));
    return copies.get(schema)!;
  }

  function changesTo(def: ZodDefinition): object {
    if (isPreprocess(def)) {
      const transform = wrap(def.in!._zod.def.transform!, (value) => shapeFor(def.out!, value));
      return { in: changed(def.in!, { transform }), out: copy(def.out!) };
    }
    // A schema may hold itself through either of these two, so they are copied only when read.
    if (def.type === "lazy") return { getter: () => copy((def.getter as () => ZodSchema)()) };
    const changes: Record<string, unknown> = {};
    if (def.type === "object") {
      changes.shape = {};
      for (const [key, field] of Object.entries(def.shape as Record<string, ZodSchema>)) {
        Object.defineProperty(changes.shape, key, { enumerable: true, get: () => copy(field) });
      }
    }
    for (const name of innerParts) {
      const part = def[name];
      if (isZod(part)) changes[name] = copy(part);
      else if (Array.isArray(part)) changes[name] = (part as ZodSchema[]).map(copy);
    }
    return changes;
  }

  return copy(root);
}

function changed(schema: ZodSchema, changes: object): ZodSchema {
  if (Object.keys(changes).length === 0) return schema;
  // A default may be a getter that makes a new value each time. A key with `_` is zod's cache.
  const kept = Object.entries(Object.getOwnPropertyDescriptors(schema._zod.def)).filter(
    ([key]) => !key.startsWith("_"),
  );
  const def = Object.defineProperties(
    {},
    { ...Object.fromEntries(kept), ...Object.getOwnPropertyDescriptors(changes) },
  );
  return new schema._zod.constr(def as ZodDefinition);
}

type Transform = NonNullable<ZodDefinition["transform"]>;

function wrap(preprocess: Transform, shape: (value: unknown) => unknown): Transform {
  return (sent, context) => {
    let result: unknown;
    try {
      result = preprocess(sent, context);
    } catch (error) {
      // A function that was written for the shaped value, such as `rows.filter(…)`, gets that.
      if ((error as Error | undefined)?.name !== "TypeError") throw error;
      result = preprocess(shape(sent), context);
    }
    const finish = (value: unknown): unknown => {
      // `Number("")` is 0, which nobody typed. So the function is asked what it makes of nothing.
      const isBlank = typeof sent === "string" && sent.trim() === "";
      if (isBlank && (value === 0 || value === 0n)) return preprocess(undefined, context);
      return value === undefined && sent !== undefined ? undefined : shape(value);
    };
    return whenReady(result, finish);
  };
}
