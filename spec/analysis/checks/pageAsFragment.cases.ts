import type { Case } from "../cases";

const whole = (body: string) => `<!doctype html><title>T</title>${body}`;
const asking = (more = "") => whole(`<div hx-get="/?cmd=Self" ${more}></div>`);
const withFragment = (part: string): Case => ({
  view: asking(),
  partials: { part },
  on: ['view($, { fragment: "Self/part" })'],
});

export const cases: Record<string, Case> = {
  "a fragment that is a page": { ...withFragment(whole("<p>A</p>")), finds: ["page-as-fragment"] },
  "a fragment that is a part": withFragment("<p>A</p>"),
  "a page that has no fragment": { view: asking(), finds: ["page-as-fragment"], says: "hx-select" },
  "a page of which htmx selects a part": { view: asking('hx-select="div"') },
  "a page that replaces the body": { view: asking('hx-target="body"') },
};
