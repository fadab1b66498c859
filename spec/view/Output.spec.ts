import { escapeXML } from "ejs";
import fc from "fast-check";
import { fromByteString, toByteString } from "../../framework/http/messages";
import { Literal, Output, Rendered } from "../../framework/view/Output";
import { fuzz } from "../support/fuzz";

const unit = fc.constantFrom("a", "plain", "<", '"', "é", "渡", "😀", "\ud83d", "\ude00");
const short = fc.array(unit, { maxLength: 4 }).map((units) => units.join(""));
/** Long enough to fill the buffer in a few writes, or in one. */
const text = fc.oneof(
  short,
  fc.tuple(short, fc.constantFrom(3000, 13_107, 40_000)).map(([some, times]) => some.repeat(times)),
);
const step = fc.tuple(
  fc.constantFrom("escaped", "raw", "literal", "body", "mark", "take", "inner"),
  text,
);

test("holds what joining strings would, wherever the buffer fills", () => {
  const property = fc.property(fc.array(step, { maxLength: 14 }), (steps) => {
    const output = new Output();
    const marks = [0];
    const parts = [""];
    const take = () => {
      const expected = parts.pop()!.toWellFormed();
      expect(fromByteString(output.take(marks.pop()!).bytes) === expected).toBe(true);
    };
    try {
      for (const [kind, value] of steps) {
        const whole = value.toWellFormed();
        if (kind === "escaped") output.escaped(value);
        else if (kind === "raw") output.raw(value);
        else if (kind === "literal") output.literal(new Literal(whole));
        else if (kind === "body") output.raw(new Rendered([toByteString(whole)]));
        else if (kind === "mark") {
          // What is taken may leave a lone half before the mark, which then stays lone.
          output.raw("|");
          parts.push(`${parts.pop()}|`, "");
          marks.push(output.length);
        } else if (kind === "take" && marks.length > 1) take();
        else if (kind === "inner") {
          const inner = new Output();
          inner.raw(value);
          expect(fromByteString(inner.take(0).bytes) === whole).toBe(true);
          inner.release();
        }
        const printed = { escaped: escapeXML(value), raw: value, literal: whole, body: whole };
        parts[parts.length - 1] += printed[kind as "raw"] ?? "";
      }
      while (marks.length > 0) take();
    } finally {
      output.release();
    }
  });
  fc.assert(property, { ...fuzz, numRuns: Math.ceil(fuzz.numRuns / 4) });
});

test.each([1, 2, 3, 4, 5, 64, 65])(
  "a literal of %d bytes may end where the buffer does",
  (count) => {
    const [start, end] = ["a".repeat(2 ** 16 - count), "b".repeat(count)];
    const output = new Output();
    for (const text of [start, end, "c"]) output.literal(new Literal(text));
    const page = output.take(0).bytes;
    output.release();
    expect(page === `${start}${end}c`).toBe(true);
  },
);
