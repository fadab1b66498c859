import type { Case } from "../cases";

const reading = (name: string, view: string): Case => ({
  run: `request.getParam("${name}"); return OK;`,
  route: "[/self]",
  view,
  isWhole: true,
});
const finds = ["unsent-parameter"];

export const cases: Record<string, Case> = {
  "a name that a link sends": reading("shelf", '<a href="/self?shelf=2">a</a>'),
  "a name that no link sends": {
    ...reading("shelf", '<a href="/self">a</a>'),
    finds,
    says: 'Nothing in the app sends "shelf"',
  },
  "another name than the form's": {
    ...reading("keywords", '<form action="/self"><input name="term"></form>'),
    finds: [...finds, "unchecked"],
    says: 'It gets "term"',
  },
  "a command that only other sites lead to": reading("ticket", ""),
  "a name that a script sends": reading(
    "cursor",
    '<a href="/self">a</a><script>fetch("/self?cursor=" + 1)</script>',
  ),
  "a name in a mail's link": {
    ...reading("secret", '<a href="/self">a</a>'),
    run: 'request.getParam("secret"); request.url("Self", { secret: "a" }); return OK;',
  },
};
