import type { Case } from "../cases";

const on = ["$", 'redirect("Self"), 200'];

export const cases: Record<string, Case> = {
  "a page that redirects to itself": {
    on,
    finds: ["redirect-loop"],
    unserved: "Each request is answered, and only a browser gives up.",
  },
  "a form that does so after a POST": {
    on,
    run: "await request.requireForm(z.object({})); return OK;",
  },
  "a page that does so to drop a parameter": {
    on,
    run: 'return request.getParam("p") ? OK : Command.CMD_UNPROCESSED;',
  },
};
