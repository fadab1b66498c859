import fc from "fast-check";
import { replaceKeywords } from "qframe/iterators";
import { fuzz, fuzzTimeout } from "../support/fuzz";

const handlers = { list: async (name) => `<${name}>`, echo: (value) => value.toUpperCase() };

test.each([
  ["a {list=x} b {echo=y}{list=z}", "a <x> b Y<z>"],
  ["{list=größe 2=b}", "<größe 2=b>"],
  ["{{list=x}}", "{<x>}"],
  ["p { color: red {list=x}", "p { color: red <x>"],
  ["{other={list=x}}", "{other=<x>}"],
  ["{list=open {list=x}", "{list=open <x>"],
  ["{list=$& $1 $$}", "<$& $1 $$>"],
])("%j becomes %j", async (content, expected) => {
  expect(await replaceKeywords(content, handlers)).toBe(expected);
});

test.each([
  "",
  'body { margin: 0 } {"list":"a=b"} function f() { list = 1 }',
  "{other=x} {list} {list=} {=x} {list=a\nb}",
  "{constructor=x} {toString=x} {__proto__=x}",
])("%j stays as it is", async (content) => {
  expect(await replaceKeywords(content, handlers)).toBe(content);
});

test("a megabyte of unbalanced braces hides no keyword", async () => {
  const noise = "{list=".repeat(100_000) + "{".repeat(400_000);
  expect(await replaceKeywords(`${noise}{list=x}`, handlers)).toBe(`${noise}<x>`);
});

test("each distinct keyword runs once, and its output is not scanned", async () => {
  const list = jest.fn(() => "{list=a}");
  expect(await replaceKeywords("{list=b}{list=c}{list=b}", { list })).toBe("{list=a}".repeat(3));
  expect(list.mock.calls).toEqual([["b"], ["c"]]);
});

test("a handler's error is the caller's, also when several fail", async () => {
  const late = () => Promise.reject(new Error("broken"));
  const early = () => {
    throw new Error("broken");
  };
  await expect(replaceKeywords("{late=1}{early=1}", { late, early })).rejects.toThrow("broken");
});

/** The rule, said slowly and without a pattern. */
function model(content) {
  let output = "";
  for (let at = 0; at < content.length; at++) {
    const keyword = Object.keys(handlers).find((name) => content.startsWith(`{${name}=`, at));
    const end = content.indexOf("}", at);
    const value = keyword && end > 0 ? content.slice(at + keyword.length + 2, end) : "";
    if (value === "" || [..."{\r\n"].some((stop) => value.includes(stop))) output += content[at];
    else [output, at] = [output + (keyword === "list" ? `<${value}>` : value.toUpperCase()), end];
  }
  return output;
}

test(
  "any text gives what a character-by-character model gives",
  async () => {
    const piece = fc.oneof(
      { weight: 5, arbitrary: fc.constantFrom(..."{}}= \r\n$x", "{list=", "{echo=", "list") },
      fc.string({ unit: "binary", maxLength: 3 }),
    );
    const property = fc.asyncProperty(fc.array(piece, { size: "medium" }), async (pieces) => {
      expect(await replaceKeywords(pieces.join(""), handlers)).toBe(model(pieces.join("")));
    });
    await fc.assert(property, fuzz);
  },
  fuzzTimeout,
);
