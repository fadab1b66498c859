import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { JsonSchema } from "../JsonSchema";

/** The part of zod 4's interface for libraries that is read here. `zod/mini` has the same. */
export interface ZodSchema {
  readonly _zod: {
    readonly def: ZodDefinition;
    readonly optin?: string;
    readonly constr: new (def: ZodDefinition) => ZodSchema;
  };
  safeParseAsync?(
    input: unknown,
    options: object,
  ): Promise<{ data?: unknown; error?: StandardSchemaV1.FailureResult }>;
}

export interface ZodDefinition {
  readonly type: string;
  readonly coerce?: boolean;
  readonly innerType?: ZodSchema;
  readonly in?: ZodSchema;
  readonly out?: ZodSchema;
  readonly transform?: (value: unknown, context: unknown) => unknown;
  readonly [part: string]: unknown;
}

export function isZod(value: unknown): value is ZodSchema {
  return typeof (value as ZodSchema | undefined)?._zod?.def?.type === "string";
}

export function isPreprocess(def: ZodDefinition): boolean {
  return def.type === "pipe" && def.in!._zod.def.type === "transform";
}

/** zod calls this for each part of a schema. It adds what plain JSON Schema leaves unsaid. */
export function annotateZod(part: { zodSchema: ZodSchema; jsonSchema: JsonSchema }): void {
  const { def } = part.zodSchema._zod;
  const json = part.jsonSchema;
  if (isPreprocess(def)) {
    if (json["x-preprocess"]) return;
    const inner = { ...json };
    for (const key of Object.keys(json)) delete json[key as keyof JsonSchema];
    json["x-preprocess"] = inner;
    return;
  }
  const hasDefault = def.type === "default" || def.type === "prefault";
  // zod leaves out a default that JSON cannot hold, or that stands around a transform.
  if (hasDefault) json.default ??= null;
  if (hasDefault || def.type === "optional") json["x-optional"] = true;
  const piped = def.type === "pipe" && def.in!._zod.def.type === "string";
  // A codec is a pipe that holds the converting function itself.
  const converts = conversionOf(def) ?? (piped ? conversionOf(def.out!._zod.def) : undefined);
  if (converts && (piped || def.coerce)) json["x-converts"] = converts;
}

function conversionOf(def: ZodDefinition): JsonSchema["x-converts"] {
  if (def.innerType) return conversionOf(def.innerType._zod.def);
  if (def.transform === Number || def.transform === BigInt) return "number";
  if (!def.coerce) return undefined;
  if (def.type === "date") return "date";
  return def.type === "number" || def.type === "bigint" ? "number" : undefined;
}

/** `zod/mini` leaves the conversion out of its schemas, to keep browsers' bundles small. */
export function describeZodMini(schema: ZodSchema, options: object): unknown {
  const { toJSONSchema } = require("zod/v4/core") as {
    toJSONSchema: (schema: ZodSchema, options: object) => unknown;
  };
  return toJSONSchema(schema, { ...options, io: "input" });
}

/** zod's locales need the value that was refused, which Standard Schema's call leaves out. */
export async function validateZod(
  schema: ZodSchema,
  input: unknown,
): Promise<StandardSchemaV1.Result<unknown>> {
  const { data, error } = await schema.safeParseAsync!(input, { reportInput: true });
  return error ? { issues: error.issues } : { value: data };
}
