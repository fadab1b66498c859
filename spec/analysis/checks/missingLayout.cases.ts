import type { Case } from "../cases";

const framed = '<% layout("/Self/frame") %><p>Text</p>';
const bare = "<h1>Title</h1><p>Text</p>";
const names = ["A", "B", "C"];
/** A page with links to two whole pages, and `opener` for the view `last`. */
const site = (last: string, opener = '<a href="/?cmd=SelfC">C</a>'): Case => ({
  siblings: Object.fromEntries(
    names.map((name) => [
      name,
      `export class Self${name} extends Command { doExecute() { return OK; } }`,
    ]),
  ),
  on: [`$); ${names.map((name) => `add("Self${name}", "Self/${name}"`).join("); ")}`],
  view: `${framed}<a href="/?cmd=SelfA">A</a><a href="/?cmd=SelfB">B</a>${opener}`,
  partials: { frame: "<!doctype html><title>T</title><%- body %>", A: framed, B: framed, C: last },
});

export const cases: Record<string, Case> = {
  "a view without its layout": { ...site(bare), finds: ["missing-layout"] },
  "one that a form opens": {
    ...site(bare, '<form method="post" action="/?cmd=SelfC"><button>Go</button></form>'),
    finds: ["missing-layout"],
  },
  "a bare message": site("<p>Sorry</p>"),
  "views that all have it": site(framed),
  "a part that htmx asks for": site(bare, '<p hx-get="/?cmd=SelfC"></p>'),
  "a view with a head of its own": site("<title>Print</title><p>Text</p>"),
};
