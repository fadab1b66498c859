import { testCases } from "./cases";

describe.each([
  ["by its name", "<%= message %>", ""],
  ["through locals", "<%= locals.message %>", ""],
  ["under another name", "<%= notice %>", 'request.saveVar("notice", request.getMessage());'],
])("a layout that shows the message %s", (title, printed, code) => {
  testCases("js", {
    [title]: {
      run: `request.setMessage("Saved"); ${code} return OK;`,
      view: '<% layout("/Self/frame") %>',
      partials: { frame: `${printed}<%- body %>` },
    },
  });
});
