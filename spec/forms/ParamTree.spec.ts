import fc from "fast-check";
import { z } from "zod";
import { decodeUrlencoded } from "../../framework/http/decodeUrlencoded";
import { defaultLimits, Refused } from "../../framework/http/limits";
import { toByteString } from "../../framework/http/messages";
import { Fields } from "../../framework/forms/Fields";
import { FormState } from "../../framework/forms/Form";
import { ParamTree } from "../../framework/forms/ParamTree";
import { validateForm } from "../../framework/forms/validateForm";
import { fuzz, fuzzTimeout } from "../support/fuzz";

const limits = { ...defaultLimits, fields: 6, nesting: 4 };

const words = "a b rows __proto__ constructor prototype toString length 0 1 17 -1 1e3 on".split(
  " ",
);
const marks = "[ ] [] ][ = & + % %5B %5D %C3 %A5 %F0%9F %00 %zz . å 🙂".split(" ");
const word = fc.constantFrom(...words);
const noise = fc.oneof(
  fc.string({ unit: fc.constantFrom(...words, ...marks), maxLength: 40, size: "max" }),
  fc.string({ unit: "binary" }),
);
const wellFormed = fc
  .array(fc.tuple(word, fc.array(fc.oneof(word, fc.constant("")), { maxLength: 4 }), word), {
    maxLength: 6,
  })
  .map((all) => all.map(([a, keys, v]) => `${a}${keys.map((k) => `[${k}]`).join("")}=${v}`))
  .map((fields) => fields.join("&"));
const anyForm = fc.oneof(noise, wellFormed);

const decode = (text: string) => decodeUrlencoded(toByteString(text), limits);
const unlimited = { ...limits, fields: Infinity, nesting: Infinity };

function objectsIn(value: unknown): object[] {
  if (typeof value !== "object" || value === null) return [];
  return [value, ...Object.values(value).flatMap(objectsIn)];
}

const builtIns = () =>
  [Object, Object.prototype, Array.prototype, Function.prototype, Object.prototype.toString].map(
    (each) => Reflect.ownKeys(each).length,
  );

function property(title: string, rule: fc.IProperty<never> | fc.IAsyncProperty<never>) {
  test(title, async () => void (await fc.assert(rule, fuzz)), fuzzTimeout);
}

property(
  "any text is parsed or is past a limit, and no prototype is touched",
  fc.property(anyForm, (text) => {
    const before = builtIns();
    let fields;
    try {
      fields = decode(text);
    } catch (error) {
      return error instanceof Refused && /limits\.(fields|nesting)/.test(error.rule);
    }
    const prototypes = objectsIn(ParamTree.ofFields(fields).toParam()).map(Object.getPrototypeOf);
    expect(builtIns()).toEqual(before);
    return prototypes.every((each) => each === null || each === Array.prototype);
  }),
);

property(
  "names and values are those of URLSearchParams",
  fc.property(anyForm, (text) => {
    // As a URL would have it: Node's own parser garbles raw non-ASCII text beside a stray %.
    const ascii = text.replace(/[^\0-\x7f]+/gu, encodeURIComponent);
    const ours = decodeUrlencoded(toByteString(text), unlimited);
    expect(ours.map(({ name, value }) => [name, value])).toEqual([
      ...new URLSearchParams(`&${ascii}`),
    ]);
  }),
);

property(
  "whatever is encoded comes back by its name",
  fc.property(fc.array(fc.tuple(noise, noise), { maxLength: 5 }), (pairs) => {
    const sent = new URLSearchParams(pairs);
    const fields = new Fields(decodeUrlencoded(sent.toString(), unlimited));
    return pairs.every(([name]) => fields.last(name) === sent.getAll(name).at(-1));
  }),
);

const Part = z.union([z.object({ a: z.literal("on"), b: z.number() }), z.array(z.boolean())]);
const schemas = [
  z.unknown(),
  z.looseObject({ a: Part.optional(), b: z.record(z.string(), Part), rows: z.array(Part) }),
];

property(
  "any form or JSON gets a verdict, and data has only ordinary prototypes",
  fc.asyncProperty(wellFormed, fc.boolean(), async (text, isJson) => {
    const before = builtIns();
    for (const schema of schemas) {
      const sent = ParamTree.ofFields(decode(text));
      const tree = isJson ? ParamTree.ofJson(JSON.parse(JSON.stringify(sent.toParam()))) : sent;
      const form = await validateForm(new FormState(true), schema, tree, isJson);
      expect(Object.keys(form.errors).length === 0).toBe(form.valid);
      for (const each of objectsIn(form.data)) {
        expect([Object.prototype, Array.prototype]).toContain(Object.getPrototypeOf(each));
      }
    }
    expect(builtIns()).toEqual(before);
  }),
);
