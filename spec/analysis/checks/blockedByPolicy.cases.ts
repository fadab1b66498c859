import { createHash } from "node:crypto";
import type { Case } from "../cases";

const right = (policy: string, view: string): Case => ({
  run: `request.setHeader("Content-Security-Policy", "${policy}"); return OK;`,
  view,
});
const wrong = (policy: string, view: string, says: string): Case => ({
  ...right(policy, view),
  finds: ["blocked-by-policy"],
  says,
});
const self = "default-src 'self'";
const script = "<script>go()</script>";
const hash = `'sha256-${createHash("sha256").update("go()").digest("base64")}'`;

export const cases: Record<string, Case> = {
  "an inline script": wrong(self, script, "default-src forbids an inline <script>"),
  "a handler": wrong(self, '<p onclick="go()"></p>', "code in onclick"),
  "a style": wrong(self, '<p style="color: red"></p>', "stylesheet"),
  "data in a script": right(self, '<script type="application/json">{}</script>'),
  "a policy that allows it": right(`${self}; script-src 'unsafe-inline'`, script),
  "a policy about other things": right("frame-ancestors 'none'", script),
  "a hash": right(`script-src ${hash}`, script),
  "a hash of another script": wrong(
    `script-src 'unsafe-inline' ${hash}`,
    "<script>stop()</script>",
    "script-src",
  ),
  "a nonce": right("script-src 'nonce-a'", '<script nonce="a">go()</script>'),
  "another host": wrong(self, '<script src="https://cdn.example/a.js"></script>', "add its host"),
  "a host that is listed": right(
    "script-src https://*.cdn.example",
    '<script src="https://a.cdn.example/a.js"></script>',
  ),
  "a policy in the page": {
    view: `<meta http-equiv="Content-Security-Policy" content="${self}">${script}`,
    finds: ["blocked-by-policy"],
  },
};
