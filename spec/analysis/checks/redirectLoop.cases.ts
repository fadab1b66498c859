import type { Case } from "../cases";

const on = ["$", 'redirect("Self"), 200'];

export const cases: Record<string, Case> = {
  "a page that redirects to itself": {
    on,
    isWhole: true,
    finds: ["redirect-loop"],
    unserved: "Each request is answered, and only a browser gives up.",
  },
  "a form that does so after a POST": {
    on,
    isWhole: true,
    run: "await request.requireForm(z.object({})); return OK;",
  },
  "a page that does so for some requests": {
    on,
    isWhole: true,
    run: 'return request.getHeader("x-old") ? OK : Command.CMD_UNPROCESSED;',
  },
};
