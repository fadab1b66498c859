import type { StandardSchemaV1 } from "@standard-schema/spec";
import * as v from "valibot";
import { z } from "zod";
import * as m from "zod/mini";
import { jsonBody } from "../request/probe";
import { bad, errorsAt, outcome, read } from "./outcome";

const isOn = (text: unknown) => text === "on";
const split = (text: unknown) => (typeof text === "string" ? text.split(",") : text);
const tidy = (text: unknown) => (text === "" ? undefined : text);
const box = z.preprocess(isOn, z.boolean());
const Row = z.object({ qty: z.number() });

const cases: [string, z.ZodType, Record<string, unknown>][] = [
  ["a box", box, { "a=on": true, "a=1": false, "": false }],
  ["an optional box", box.optional(), { "a=on": true, "a=": false, "": false }],
  ["a box that starts ticked", box.default(true), { "a=on": true, "": false }],
  ["a described box", box.describe("Paid").refine(() => true), { "a=on": true }],
  ["a box with an id", box.meta({ id: "box" }).readonly(), { "a=on": true }],
  ["a transform before a pipe", z.transform(isOn).pipe(z.boolean()), { "a=on": true }],
  [
    "an async one",
    z.preprocess(async (text) => split(text), z.array(z.int())),
    { "a=1,2": [1, 2] },
  ],
  [
    "a split",
    z.preprocess(split, z.array(z.string().min(3))),
    {
      "a=dill,kale": ["dill", "kale"],
      "a=dill&a=kale": ["dill", "kale"],
      "a[]=dill": ["dill"],
      "": [],
    },
  ],
  ["a split into numbers", z.preprocess(split, z.array(z.number())), { "a=1,2": [1, 2] }],
  [
    "a German number",
    z.preprocess((text) => String(text).replaceAll(".", "").replace(",", "."), z.number()),
    { "a=1.500": 1500, "a=1,50": 1.5 },
  ],
  [
    "one that only tidies",
    z.preprocess(tidy, z.number().optional()),
    { "a=5": 5, "a=": undefined },
  ],
  ["a tidied box", z.preprocess(tidy, z.boolean()), { "a=on": true, "": false }],
  [
    "one that reads a blank",
    z.preprocess((text) => (text === "" ? 10 : text), z.number().optional()),
    { "a=": 10 },
  ],
  [
    "one that makes null",
    z.preprocess((text) => (text === "" ? null : Number(text)), z.number().nullable()),
    { "a=": null, "a=0": 0 },
  ],
  ["one that asks for 0", z.preprocess((text) => Number(text || 0), z.number()), { "a=": 0 }],
  [
    "an optional one",
    z.preprocess(Number, z.number()).optional(),
    { "a=": undefined, "a=0x10": 16 },
  ],
  ["a nullable one", z.preprocess(Number, z.number()).nullable(), { "a=": null, "": null }],
  [
    "JSON in a field",
    z.preprocess((text) => JSON.parse(String(text)), Row),
    { 'a={"qty":2}': { qty: 2 } },
  ],
  ["in a list", z.array(box), { "a=on&a=1": [true, false] }],
  ["in a record", z.record(z.string(), box), { "a[4]=on": { 4: true } }],
  [
    "in a union",
    z.union([z.preprocess(tidy, z.number()), z.boolean()]),
    { "a=5": 5, "a=on": true },
  ],
  [
    "one that expects a list",
    z.preprocess((tags) => (tags as string[]).filter(Boolean), z.array(z.string())),
    { "a=x": ["x"], "a=x&a=": ["x"], "": [] },
  ],
];

describe.each(cases)("%s", (_, a, bodies) => {
  test.each(Object.entries(bodies))("from %j", async (body, expected) => {
    expect(await outcome(z.object({ a }), body)).toEqual({ a: expected });
  });
});

test("the function runs once, with the text as sent", async () => {
  const seen: unknown[] = [];
  const a = z.preprocess((text) => (seen.push(text), text), z.number());
  expect([await outcome(z.object({ a }), "a=007"), seen]).toEqual([{ a: 7 }, ["007"]]);
});

test("a blank does not become 0 through Number", async () => {
  expect(await outcome(z.object({ a: z.preprocess(Number, z.number()) }), "a=")).toEqual(bad);
});

test("one around the whole form gets text, and the rest is shaped afterwards", async () => {
  const Order = z.preprocess(
    (sent: Record<string, unknown>) => ({ ...sent, paid: isOn(sent.paid) }),
    z.object({ paid: z.boolean(), gift: z.boolean(), rows: z.array(Row), to: Row.optional() }),
  );
  expect(await outcome(Order, "paid=on&rows[7][qty]=2&to[qty]=")).toEqual({
    paid: true,
    gift: false,
    rows: [{ qty: 2 }],
  });
  expect(await outcome(Order, "rows[7][qty]=x")).toEqual(errorsAt("rows[7][qty]"));
});

test("the rest of the schema keeps its rules, messages and defaults", async () => {
  let count = 0;
  const Tree: z.ZodType<{ paid: boolean }> = z
    .strictObject({
      paid: box,
      id: z.number().default(() => ++count),
      kids: z.lazy(() => z.array(Tree)),
      get twin() {
        return Tree.optional();
      },
    })
    .refine(({ paid }) => paid, "Pay first");
  const data = await outcome(Tree, "paid=on&kids[0][paid]=on&twin[paid]=on");
  expect(data).toMatchObject({ paid: true, kids: [{ paid: true }], twin: { paid: true } });
  expect(new Set(JSON.stringify(data).match(/"id":\d+/g)).size).toBe(3);
  expect((await read(Tree, "")).errors).toEqual({ "": ["Pay first"] });
  expect(await outcome(Tree, "paid=on&other=1")).toEqual(errorsAt(""));
});

test("it is found in the halves of an intersection and the members of a union", async () => {
  const Paid = z.object({ by: z.literal("card"), paid: box });
  const sent = "by=card&paid=on&qty=2";
  expect(await outcome(z.intersection(Paid, Row), sent)).toEqual({
    by: "card",
    paid: true,
    qty: 2,
  });
  const Either = z.discriminatedUnion("by", [z.object({ by: z.literal("cash") }), Paid]);
  expect(await outcome(Either, sent)).toEqual({ by: "card", paid: true });
});

test("in JSON it gets the value as sent, and what is missing stays so", async () => {
  const Patch = z.object({ a: z.preprocess(split, z.array(z.string()).optional()) });
  expect(await outcome(Patch, jsonBody({ a: "x,y" }))).toEqual({ a: ["x", "y"] });
  expect(await outcome(Patch, jsonBody({}))).toEqual({});
});

test.each<[string, StandardSchemaV1]>([
  ["zod/mini", m.object({ a: m.pipe(m.transform(isOn), m.boolean()) })],
  ["valibot", v.object({ a: v.pipe(v.unknown(), v.transform(isOn), v.boolean()) })],
])("the same holds in %s", async (_, schema) => {
  expect(await outcome(schema, "a=on")).toEqual({ a: true });
  expect(await outcome(schema, "a=1")).toEqual({ a: false });
});
