import { z } from "zod";
import { z as z3 } from "zod/v3";
import { jsonBody, multipartBody } from "../request/probe";
import { bad, outcome, read } from "./outcome";
import { validators } from "./validators";

describe.each(validators)("at most 7 characters in $name", ({ form, list, object, types }) => {
  const schema = form({ a: types.short });

  test.each([
    ["fits as a browser counts", "abc\r\ndef", { a: "abc\ndef" }],
    ["fits with its CRLF", "ab\r\ndef", { a: "ab\r\ndef" }],
    ["is too long either way", "abc\r\ndefg", bad],
  ])("text that %s", async (_, a, expected) => {
    expect(await outcome(schema, String(new URLSearchParams({ a })))).toEqual(expected);
    expect(await outcome(schema, multipartBody(`name="a"\r\n\r\n${a}`))).toEqual(expected);
  });

  test("only the field that needs it changes", async () => {
    const rows = form({ a: list(object({ b: types.short })) });
    expect(await outcome(rows, "a[3][b]=a%0D%0Ab&a[5][b]=abc%0D%0Adef")).toEqual({
      a: [{ b: "a\r\nb" }, { b: "abc\ndef" }],
    });
  });

  test("JSON is counted as it is", async () => {
    expect(await outcome(schema, jsonBody({ a: "abc\r\ndef" }))).toEqual(bad);
  });
});

test.each([
  ["an exact length", z.object({ a: z.string().length(7) })],
  ["a pattern", z.object({ a: z.string().regex(/^[a-z\n]*$/) })],
  ["the app's own rule", z.object({ a: z.string().refine(async (text) => text.length <= 7) })],
  ["a limit behind a preprocess", z.object({ a: z.preprocess(String, z.string().max(7)) })],
  ["a validator that cannot be examined", z3.object({ a: z3.string().max(7) })],
])("a line end is one character to %s", async (_, schema) => {
  expect(await outcome(schema, "a=abc%0D%0Adef")).toEqual({ a: "abc\ndef" });
});

test("another field's error brings no false one, and the text is shown as sent", async () => {
  const form = await read(z.object({ a: z.string().max(7), n: z.int() }), "a=abc%0D%0Adef");
  expect([Object.keys(form.errors), form.value("a")]).toEqual([["n"], "abc\r\ndef"]);
});

test("text that was not edited keeps the line ends that it had", async () => {
  const schema = z.object({ a: z.string() });
  expect(await outcome(schema, "a=x%0D%0Ay", { a: "x\ny" })).toEqual({ a: "x\ny" });
  expect(await outcome(schema, "a=x%0D%0Az", { a: "x\ny" })).toEqual({ a: "x\r\nz" });
});
