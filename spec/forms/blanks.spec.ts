import { z } from "zod";
import { jsonBody, multipartBody } from "../request/probe";
import { bad, outcome, read } from "./outcome";
import { validators } from "./validators";

const absent = {};
const emptyFile = 'name="a"; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n';
const nothing = ["", "other=1", multipartBody(emptyFile)];
const empty = ["a=", "a", multipartBody('name="a"\r\n\r\n')];
const spaces = ["a=+", "a=%C2%A0%09"];

describe.each(validators)("$name", (validator) => {
  const { form, optional, nullable, nullish, withDefault, list, object, types } = validator;

  async function expectAll(field: unknown, bodies: (string | RequestInit)[], expected: object) {
    const schema = form({ a: field });
    for (const body of bodies) {
      expect([body, await outcome(schema, body)]).toEqual([body, expected]);
    }
  }

  /** Each type that cannot be blank, with a default and the value that it stands for. */
  const filled = {
    email: "a@b.example",
    choice: "red",
    number: 3,
    convertedNumber: 3,
    pipedNumber: undefined,
    numberFunction: undefined,
    bigint: undefined,
    file: undefined,
    dayText: "2031-07-08",
    timeText: "12:30",
    localText: "2031-07-08T12:30",
    date: undefined,
    day: undefined,
    localDate: undefined,
    zonedDate: undefined,
  };

  test.each(Object.entries(filled))("a blank %s", async (name, fallback) => {
    const type = types[name as keyof typeof filled];
    const blanks = /email|Text/.test(name) ? empty : [...empty, ...spaces];
    await expectAll(type, [...nothing, ...empty, ...spaces], bad);
    await expectAll(optional(type), [...nothing, ...blanks], absent);
    await expectAll(nullable(type), [...nothing, ...blanks], { a: null });
    await expectAll(nullish(type), blanks, { a: null });
    await expectAll(nullish(type), nothing, absent);
    await expectAll(list(type), [...nothing, "a="], { a: [] });
    await expectAll(list(type), ["a=&a=", "a[]=", "a[]=+"], bad);
    await expectAll(type, [jsonBody({ a: null }), jsonBody({ a: "" }), jsonBody({})], bad);
    if (fallback === undefined) return;
    await expectAll(withDefault(type, fallback), [...nothing, ...blanks], { a: fallback });
    await expectAll(withDefault(nullable(type), fallback), blanks, { a: fallback });
  });

  test("blank text", async () => {
    const or = (expected: object) => (validator.keepsEmptyText ? { a: "" } : expected);
    await expectAll(types.text, empty, { a: "" });
    await expectAll(types.text, nothing, bad);
    await expectAll(optional(types.text), empty, or(absent));
    await expectAll(nullable(types.text), empty, or({ a: null }));
    await expectAll(nullish(types.text), empty, or({ a: null }));
    await expectAll(nullish(types.text), nothing, absent);
    await expectAll(nullish(types.text), ["a=+"], { a: " " });
    await expectAll(withDefault(nullable(types.text), "x"), empty, or({ a: "x" }));
  });

  test("a box that is not ticked", async () => {
    const { boolean } = types;
    for (const type of [boolean, optional(boolean), withDefault(boolean, true)]) {
      await expectAll(type, [...nothing, ...empty, ...spaces, "a=0", "a=off"], { a: false });
    }
    for (const type of [nullable(boolean), nullish(boolean)]) {
      await expectAll(type, nothing, { a: false });
      await expectAll(type, empty, { a: null });
    }
  });

  test("an empty list", async () => {
    const type = list(types.number);
    await expectAll(optional(type), [...nothing, ...empty], absent);
    await expectAll(nullable(type), [...nothing, ...empty], { a: [] });
    await expectAll(nullish(type), empty, { a: null });
    await expectAll(nullish(type), nothing, absent);
  });

  test("an object of blanks", async () => {
    const type = object({ n: types.number, done: types.boolean });
    const blanks = ["a=", "a[n]=", "a[n]=&a[done]="];
    await expectAll(optional(type), [...nothing, ...blanks], absent);
    await expectAll(nullable(type), [...nothing, ...blanks], { a: null });
    await expectAll(nullish(type), blanks, { a: null });
    await expectAll(nullish(type), nothing, absent);
  });

  test("a zero that was typed stays", async () => {
    for (const type of [types.convertedNumber, types.pipedNumber, types.numberFunction]) {
      await expectAll(type, ["a=0"], { a: 0 });
    }
  });
});

test.each([
  ["a default that JSON cannot hold", z.coerce.bigint().nullable().default(5n), "a=", { a: 5n }],
  [
    "a default around a transform",
    z.string().transform(Number).nullish().default(5),
    "a=",
    { a: 5 },
  ],
  ["a fallback", z.string().pipe(z.coerce.number()).catch(5), "a=", { a: 5 }],
  [
    "a codec",
    z.codec(z.string(), z.number(), { decode: Number, encode: String }),
    "a=",
    { errorsAt: ["a"] },
  ],
  ["a box that may only be ticked", z.literal(true).optional(), "", absent],
  ["a conversion after tidying", z.string().trim().transform(Number), "a=+", bad],
  ["a conversion before a rule", z.string().transform(Number).pipe(z.int()), "a=", bad],
  ["a yes or no in words, which must be sent", z.stringbool(), "", bad],
  ["a box in words", z.stringbool().default(false), "", { a: false }],
  ["a box in words that is blank", z.stringbool().default(false), "a=", { a: false }],
  ["a converted box", z.coerce.boolean(), "a=false", { a: false }],
  ["a blank that is allowed", z.union([z.literal(""), z.coerce.number()]), "a=", { a: "" }],
  ["text before a number", z.union([z.string(), z.coerce.bigint()]), "a=", { a: "" }],
  ["the app's own function", z.string().transform((text) => text.length), "a=", { a: 0 }],
  ["a record", z.record(z.string(), z.coerce.bigint()), "a[x]=&a[y]=2", { a: { y: 2n } }],
])("%s", async (_, a, body, expected) => {
  expect(await outcome(z.object({ a }), body)).toEqual(expected);
});

test("a rule that refuses the blank itself keeps its message", async () => {
  const a = z.string().min(1, "Give a number").pipe(z.coerce.number());
  expect((await read(z.object({ a }), "a=")).errors).toEqual({ a: ["Give a number"] });
});
