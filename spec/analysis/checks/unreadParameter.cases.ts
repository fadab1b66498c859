import type { Case } from "../cases";

const right = (view: string): Case => ({
  run: 'request.getInt("page"); return OK;',
  route: "[/self]",
  view,
  isWhole: true,
});
const finds = ["unread-parameter"];

export const cases: Record<string, Case> = {
  "a parameter that is read": right('<a href="/self?page=2&utm_source=a">a</a>'),
  "a misspelt one": {
    ...right('<a href="/self?pgae=2">a</a>'),
    finds,
    says: 'Did you mean "page"?',
  },
  "one more in url()": {
    ...right(`<a href="<%= url("Self", { page: 2, flavour: "a" }) %>">a</a>`),
    finds,
    says: '"flavour"',
  },
  "one that a script reads": right(
    '<a href="/self?page=2&panel=a">a</a><script>new URLSearchParams(location.search).get("panel")</script>',
  ),
  "a redirect's": {
    ...right(""),
    on: ["$", 'redirect("Self", { page: 1, saved: 1 }), Command.CMD_ERROR'],
    run: 'return request.getInt("page") ? OK : ERROR;',
    finds,
    says: '"saved"',
  },
};
