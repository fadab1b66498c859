import { z } from "zod";
import type { FormState } from "../../framework/forms/Form";
import { bad, outcome, probe, read } from "./outcome";
import { useTimeZone } from "./timeZone";
import { validators } from "./validators";

const noon = new Date("2031-07-08T12:30Z");
const midnight = new Date("2031-07-08");

beforeEach(() => useTimeZone("Europe/Helsinki"));

describe.each(validators)("$name", ({ form, list, optional, types }) => {
  test.each([
    ["date", midnight, "2031-07-08"],
    ["date", noon, "2031-07-08T12:30"],
    ["day", noon, "2031-07-08"],
    ["dayText", noon, "2031-07-08"],
    ["timeText", noon, "12:30"],
    ["localText", midnight, "2031-07-08T00:00"],
    ["localDate", midnight, "2031-07-08T00:00"],
    ["zonedDate", midnight, "2031-07-08T00:00"],
    ["ownDate", midnight, "2031-07-08T00:00"],
  ] as const)("a %s field shows %s as %s", async (type, a, text) => {
    const schema = form({ a: optional(types[type]), b: list(types[type]) });
    const shown = await read(schema, {}, { a, b: [a] });
    expect([shown.value("a"), shown.values("b")]).toEqual([text, [text]]);
  });

  test.each(["date", "localDate", "zonedDate"] as const)("a %s field reads UTC", async (type) => {
    expect(await outcome(form({ a: types[type] }), "a=2031-07-08T12:30")).toEqual({ a: noon });
  });

  test("text stays as it was typed", async () => {
    const a = "2031-07-08T12:30";
    expect(await outcome(form({ a: types.localText }), `a=${a}`)).toEqual({ a });
  });

  test("the app's own function chooses the zone, unless the form showed a Date", async () => {
    const [schema, body] = [form({ a: types.ownDate }), "a=2031-07-08T12:30"];
    expect(await outcome(schema, body)).toEqual({ a: new Date("2031-07-08T09:30Z") });
    expect(await outcome(schema, body, { a: midnight })).toEqual({ a: noon });
  });

  test.each([
    ["date", noon, "2031-07-08T12:30"],
    ["date", midnight, "2031-07-08"],
    ["day", midnight, "2031-07-08"],
    ["localDate", noon, "2031-07-08T12:30"],
    ["localDate", midnight, "2031-07-08T00:00"],
    ["zonedDate", midnight, "2031-07-08T00:00"],
  ] as const)("a query's %s field reads and shows %s from a link", async (type, a, text) => {
    const schema = form({ a: types[type] });
    const { value } = await probe((request) => request.readQuery(schema), `/?a=${a.toISOString()}`);
    expect([value.data, (value as FormState).value("a")]).toEqual([{ a }, text]);
  });
});

test("a limit is held against the time in UTC", async () => {
  const schema = z.object({ a: z.coerce.date().min(noon) });
  expect(await outcome(schema, "a=2031-07-08T12:30")).toEqual({ a: noon });
  expect(await outcome(schema, "a=2031-07-08T12:29")).toEqual(bad);
});

test.each([
  [z.coerce.date(), "2031-07-08T15:30%2B03:00", noon],
  [z.iso.datetime(), "2031-07-08T12:30", "2031-07-08T12:30:00Z"],
  [z.iso.datetime({ precision: 3 }), "2031-07-08T12:30:01.5", "2031-07-08T12:30:01.500Z"],
  [z.iso.time({ precision: 0 }), "12:30", "12:30:00"],
  [z.string(), "12:30", "12:30"],
])("what a browser leaves out is added only where it is needed: %#", async (a, sent, expected) => {
  expect(await outcome(z.object({ a }), `a=${sent}`)).toEqual({ a: expected });
});

test("a query's text is not respelt, and a day takes no time", async () => {
  const text = noon.toISOString();
  const query = async (a: z.ZodType) =>
    (await probe((request) => request.readQuery(z.object({ a })), `/?a=${text}`)).value.data;
  expect([await query(z.string()), await query(z.iso.datetime())]).toEqual([
    { a: text },
    { a: text },
  ]);
  expect(await query(z.iso.date())).toBeUndefined();
});
