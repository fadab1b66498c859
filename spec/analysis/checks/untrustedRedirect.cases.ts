import type { Case } from "../cases";

const to = (address: string, options = ", { external: true }"): Case => ({
  on: [
    "$, Command.CMD_ERROR",
    `redirectTo((request) => { const next = request.getParam("next") ?? ""; return ${address}; }${options})`,
  ],
  run: 'return request.getParam("next") ? OK : ERROR;',
  unserved: "It leads to other sites.",
});
const finds = ["untrusted-redirect"];

export const cases: Record<string, Case> = {
  "a parameter": { ...to("next"), finds, says: 'The parameter "next"' },
  "a redirect that stays on the site": to("next", ""),
  "a path on a fixed site": to('"https://pay.example/cart/" + next'),
  "the rest of a host's name": { ...to('"https://pay.example" + next'), finds },
  "a test for one slash": { ...to('next.startsWith("/") ? next : "/"'), finds },
  "a test for two slashes as well": to(
    'next.startsWith("/") && !next.startsWith("//") ? next : "/"',
  ),
  "a list of hosts": to('["pay.example"].includes(new URL(next).hostname) ? next : "/"'),
  "one origin": to('new URL(next).origin === "https://pay.example" ? next : "/"'),
  "the Location header": {
    run: 'request.setHeader("Location", request.getHeader("referer") ?? "/"); return OK;',
    finds,
  },
};
