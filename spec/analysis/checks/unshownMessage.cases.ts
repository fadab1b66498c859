import type { Case } from "../cases";

/** No case of that app shows a message. */
export const usesStore = true;

/** One view that shows messages answers for its whole app. unshownMessage.spec.ts has such apps. */
export const cases: Record<string, Case> = {
  "a layout without it": {
    run: 'request.setMessage("Saved"); return OK;',
    view: '<% layout("/Self/frame") %>',
    partials: { frame: "<%- body %>" },
    finds: ["unshown-message"],
  },
  "a command that sets none": {},
};
