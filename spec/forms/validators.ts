import type { StandardSchemaV1 } from "@standard-schema/spec";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import * as v from "valibot";
import { z } from "zod";
import * as m from "zod/mini";

/* eslint-disable @typescript-eslint/no-explicit-any -- The validators' types have nothing in common. */
type Wrap = (schema: any, more?: any) => any;

/** One vocabulary for every validator, so that a table of cases holds for them all. */
export interface Validator {
  name: string;
  /** Whether it has no Standard JSON Schema, and so gets `""` for blank text. */
  keepsEmptyText: boolean;
  form: (fields: Record<string, any>) => StandardSchemaV1;
  optional: Wrap;
  nullable: Wrap;
  nullish: Wrap;
  withDefault: Wrap;
  list: Wrap;
  object: Wrap;
  types: Record<keyof ReturnType<typeof zodTypes>, any>;
}

const zodTypes = (zod: typeof m) => ({
  text: zod.string(),
  short: zod.string().check(zod.maxLength(7)),
  email: zod.email(),
  choice: zod.enum(["red", "blue"]),
  number: zod.number(),
  convertedNumber: zod.coerce.number(),
  pipedNumber: zod.pipe(zod.string(), zod.coerce.number()),
  numberFunction: zod.pipe(zod.string(), zod.transform(Number)),
  bigint: zod.coerce.bigint(),
  boolean: zod.boolean(),
  file: zod.file(),
  dayText: zod.iso.date(),
  timeText: zod.iso.time(),
  localText: zod.iso.datetime({ local: true }),
  date: zod.coerce.date(),
  day: zod.pipe(zod.iso.date(), zod.coerce.date()),
  localDate: zod.pipe(zod.iso.datetime({ local: true }), zod.coerce.date()),
  zonedDate: zod.pipe(zod.iso.datetime(), zod.coerce.date()),
  ownDate: zod.pipe(
    zod.iso.datetime({ local: true }),
    zod.transform((text) => new Date(text)),
  ),
});

const zodLike = (zod: typeof m) => ({
  form: zod.object,
  optional: zod.optional,
  nullable: zod.nullable,
  nullish: zod.nullish,
  withDefault: zod._default,
  list: zod.array,
  object: zod.object,
  types: zodTypes(zod),
});

const valibot = {
  optional: v.optional,
  nullable: v.nullable,
  nullish: v.nullish,
  withDefault: v.optional,
  list: v.array,
  object: v.object,
  types: {
    text: v.string(),
    short: v.pipe(v.string(), v.maxLength(7)),
    email: v.pipe(v.string(), v.email()),
    choice: v.picklist(["red", "blue"]),
    number: v.number(),
    convertedNumber: v.pipe(v.unknown(), v.toNumber()),
    pipedNumber: v.pipe(v.string(), v.trim(), v.toNumber()),
    numberFunction: v.pipe(v.string(), v.transform(Number)),
    bigint: v.pipe(v.string(), v.toBigint()),
    boolean: v.boolean(),
    file: v.file(),
    dayText: v.pipe(v.string(), v.isoDate()),
    timeText: v.pipe(v.string(), v.isoTime()),
    localText: v.pipe(v.string(), v.isoDateTime()),
    date: v.pipe(v.string(), v.toDate()),
    day: v.pipe(v.string(), v.isoDate(), v.toDate()),
    localDate: v.pipe(v.string(), v.isoDateTime(), v.toDate()),
    zonedDate: v.pipe(v.string(), v.isoTimestamp(), v.toDate()),
    ownDate: v.pipe(
      v.string(),
      v.isoDateTime(),
      v.transform((text) => new Date(text)),
    ),
  },
};

export const validators: Validator[] = [
  { name: "zod", keepsEmptyText: false, ...zodLike(z as never) },
  { name: "zod/mini", keepsEmptyText: true, ...zodLike(m) },
  { name: "valibot", keepsEmptyText: true, ...valibot, form: v.object },
  {
    name: "valibot with JSON Schema",
    keepsEmptyText: false,
    ...valibot,
    form: (fields) => toStandardJsonSchema(v.object(fields)),
  },
];
