import { Patience } from "../../framework/http/Patience";

/** 320 requests have waited this long each, and the client of each `nth` has left. */
function after(waitedMs: number, nth: number) {
  const patience = new Patience(1000);
  for (let n = 1; n <= 320; n++) patience.noteTurn(n % nth === 0, waitedMs, 0);
  return patience;
}

test.each([320, 20])("one visitor in %d who presses Stop costs the others nothing", (nth) => {
  expect(after(150, nth).allowedMs(0)).toBe(1000);
});

test("when many leave, the wait is held to half of what they waited", () => {
  expect(after(500, 5).allowedMs(0)).toBe(250);
});

test("clients that leave at once cannot bring it below an eighth of waitMs", () => {
  expect(after(0, 1).allowedMs(0)).toBe(125);
});

test("it recovers, although the queue is never empty", () => {
  const patience = after(500, 2);
  expect([1000, 60_000].map((now) => Math.round(patience.allowedMs(now)))).toEqual([275, 1000]);
});
