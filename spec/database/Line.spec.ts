import fc from "fast-check";
import { Line } from "../../framework/database/Line";
import { fuzz } from "../support/fuzz";

test("the first of a line is that of a list, whoever joins or leaves", () => {
  const steps = fc.array(fc.option(fc.nat(), { nil: "join", freq: 2 }), { maxLength: 40 });
  fc.assert(
    fc.property(steps, (all) => {
      const line = new Line<number>();
      const list: { item: number; leave: () => void }[] = [];
      for (const [item, step] of all.entries()) {
        if (typeof step === "string") list.push({ item, leave: line.add(item) });
        else list.splice(step % list.length, 1)[0]?.leave();
        expect(line.first).toBe(list[0]?.item);
      }
    }),
    fuzz,
  );
});
