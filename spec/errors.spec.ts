import { callerOf, didYouMean } from "../framework/errors";

test.each([
  ["AddTsk", ' Did you mean "AddTask"?'],
  ["adtdask", ' Did you mean "AddTask"?'],
  ["Checkout", ""],
])("the near match of %s is %j", (name, hint) => {
  expect(didYouMean(name, ["MyDefault", "AddTask", "EditTask"])).toBe(hint);
});

test("a call site is the caller's file and line", () => {
  const callee = () => callerOf(callee);
  expect(callee()()).toMatchObject({ file: __filename, line: 13 });
});
