import { BodyBudget } from "../../framework/http/BodyBudget";
import { defaultLimits } from "../../framework/http/limits";

const budgetOf = () =>
  new BodyBudget({ ...defaultLimits, bodyBytes: 100_000, totalBodyBytes: 250_000 });
const busy = expect.objectContaining({ status: 503 });

test("refuses a body that does not fit beside the others, until one is released", () => {
  const [budget, first] = [budgetOf(), {}];
  budget.hold(first, 50_000);
  budget.hold(first, 100_000);
  budget.hold({}, 100_000);
  expect(() => budget.hold({}, 100_000)).toThrow(busy);
  budget.release(first);
  expect(() => budget.hold({}, 100_000)).not.toThrow();
});

test("lets in a costly body that is alone, and small ones beside it, whatever they cost", () => {
  const budget = budgetOf();
  budget.hold({}, 100_000, 4);
  expect(() => budget.hold({}, 16_384, 4)).not.toThrow();
  expect(() => budget.hold({}, 16_385)).toThrow(busy);
});
