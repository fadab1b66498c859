import fc from "fast-check";
import { validators, type Validator } from "./validators";

/** One input of a page. `boxes` is a group of checkboxes, and `multiple` a select of that kind. */
export interface Control {
  name: string;
  input: string;
}

/** A part of a schema, a value that it gives, and the inputs that a page has for it. */
interface Part {
  schema: unknown;
  value: unknown;
  controls: (name: string) => Control[];
}

export const zones = [
  "UTC",
  "Europe/Helsinki",
  "America/Los_Angeles",
  "America/Santiago",
  "Asia/Kathmandu",
  "Australia/Lord_Howe",
  "Pacific/Kiritimati",
];

/** Days on which the clocks change in one of those zones. */
const changes = ["03-09", "03-30", "04-05", "04-06", "09-07", "10-04", "10-05", "10-26", "11-02"];
const [minute, day] = [60_000, 86_400_000];
const times = fc.oneof(
  fc.integer({ min: -2e12, max: 4e12 }),
  fc
    .tuple(fc.constantFrom(...changes), fc.integer({ min: 0, max: 47 }))
    .map(([date, half]) => Date.parse(`2031-${date}`) + half * 30 * minute),
);
const dates = (...steps: number[]) =>
  fc
    .tuple(times, fc.constantFrom(...steps))
    .map(([time, step]) => new Date(Math.floor(time / step) * step));
const isoPart = (from: number, to: number) =>
  dates(minute).map((date) => date.toISOString().slice(from, to));
const digits = (min: number, max: number) =>
  fc.integer({ min, max }).map((number) => String(number).padStart(2, "0"));
const pieces = [..."aZ09 &=+%<>\"'[]åß報😀", "&amp;", "false", "12:30", "2031-07-08T12:30"];
const text = (...more: string[]) =>
  fc.string({ unit: fc.constantFrom(...pieces, ...more), minLength: 1, maxLength: 5 });
const numbers = fc.oneof(
  fc.integer(),
  fc.double({ min: -1e15, max: 1e15, noNaN: true }).map((number) => number + 0),
);
const colours = fc.constantFrom("red", "blue");

/** Each type of input, the types of schema that go with it, and their values. */
const leaves: [string, keyof Validator["types"], fc.Arbitrary<unknown>][] = [
  ["text", "text", text()],
  ["search", "text", text()],
  ["tel", "text", text()],
  ["password", "text", text()],
  ["hidden", "text", text("\n")],
  ["textarea", "text", text("\n", "\r\n", "\r")],
  ["email", "email", fc.constant("ann+x@mail.example")],
  ["url", "text", fc.constant("https://a.example/?b=c&d=%20")],
  ["color", "text", fc.constantFrom("#000000", "#ff8800")],
  ["month", "text", digits(1, 12).map((month) => `2031-${month}`)],
  ["week", "text", digits(1, 52).map((week) => `2031-W${week}`)],
  ["number", "number", numbers],
  ["number", "pipedNumber", numbers],
  ["range", "number", fc.integer({ min: 0, max: 100 })],
  ["text", "bigint", fc.bigInt()],
  ["checkbox", "boolean", fc.boolean()],
  ["hidden", "boolean", fc.boolean()],
  ["radio", "choice", colours],
  ["select", "choice", colours],
  ["date", "dayText", isoPart(0, 10)],
  ["time", "timeText", isoPart(11, 16)],
  ["datetime-local", "localText", isoPart(0, 16)],
  ["date", "date", dates(day)],
  ["date", "day", dates(day)],
  ["hidden", "date", dates(1, 1000, minute, day)],
  ["datetime-local", "localDate", dates(minute, day)],
  ["datetime-local", "ownDate", dates(minute, day)],
  ["datetime-local", "zonedDate", dates(1, 1000, minute, day)],
];

export const inputTypes = [...new Set(leaves.map(([input]) => input)), "boxes", "multiple"];

function leaf(validator: Validator, only?: string): fc.Arbitrary<Part> {
  const { types, optional, nullable, nullish, list, keepsEmptyText } = validator;
  const part = (input: string, schema: unknown, value: unknown): Part => ({
    schema,
    value,
    controls: (name) => [{ name, input }],
  });
  const groups = ["boxes", "multiple"]
    .filter((input) => (only ?? input) === input)
    .map((input) =>
      fc.subarray(["red", "blue"]).map((value) => part(input, list(types.choice), value)),
    );
  const singles = leaves
    .filter(([input]) => (only ?? input) === input)
    .map(([input, name, values]) => {
      const type = types[name];
      const wrapped = fc.constantFrom(type, optional(type), nullable(type), nullish(type));
      const filled = fc.tuple(wrapped, values).map(([schema, value]) => part(input, schema, value));
      // These inputs have no blank state, or the validator's blank is empty text.
      const neverBlank = /color|range/.test(input) || name === "boolean";
      if (neverBlank || (name === "text" && keepsEmptyText)) return filled;
      const blanks = [part(input, optional(type), undefined), part(input, nullable(type), null)];
      if (input !== "radio") blanks.push(part(input, nullish(type), null));
      if (name === "text") blanks.push(part(input, type, ""));
      return fc.oneof({ weight: 3, arbitrary: filled }, fc.constantFrom(...blanks));
    });
  return fc.oneof(...singles, ...groups);
}

/** The parts as the fields `f0`, `f1` and so on. */
function fieldsOf(parts: Part[]) {
  const by = (pick: (part: Part) => unknown) =>
    Object.fromEntries(parts.map((part, index) => [`f${index}`, pick(part)]));
  return {
    schemas: by(({ schema }) => schema),
    value: by(({ value }) => value),
    controls: (name: string) =>
      parts.flatMap((part, index) => part.controls(name ? `${name}[f${index}]` : `f${index}`)),
  };
}

function nested(validator: Validator, depth: number): fc.Arbitrary<Part> {
  if (depth === 0) return leaf(validator);
  const inner = nested(validator, depth - 1);
  // A row of which nothing is sent is not there, so each has a key, as rows in a page do.
  const key: Part = {
    schema: validator.types.number,
    value: 1,
    controls: (name) => [{ name, input: "hidden" }],
  };
  const object = fc.array(inner, { maxLength: 3 }).map((parts): Part => {
    const { schemas, ...rest } = fieldsOf([key, ...parts]);
    return { schema: validator.object(schemas), ...rest };
  });
  const rows = fc.tuple(object, fc.nat(2)).map(([row, length]): Part => ({
    schema: validator.list(row.schema),
    value: Array.from({ length }, () => row.value),
    controls: (name) => Array.from({ length }, (_, at) => row.controls(`${name}[${at}]`)).flat(),
  }));
  return fc.oneof({ weight: 4, arbitrary: leaf(validator) }, object, rows);
}

/** A schema, an initial value and the page's inputs: of any kind, or many of one type of input. */
export function arbitraryForm(validator: Validator, onlyInput?: string) {
  const parts = onlyInput
    ? fc.array(leaf(validator, onlyInput), { minLength: 12, maxLength: 12 })
    : fc.array(nested(validator, 2), { minLength: 1, maxLength: 4 });
  return parts.map(fieldsOf).map(({ schemas, value, controls }) => ({
    validator: validator.name,
    schema: validator.form(schemas),
    fields: schemas,
    controlsUnder: controls,
    initial: value,
    controls: controls(""),
    [fc.toStringMethod]: () =>
      fc.stringify({ validator: validator.name, value, inputs: controls("") }),
  }));
}

export const anyForm = fc.oneof(...validators.map((validator) => arbitraryForm(validator)));
