import { createHash } from "node:crypto";
import { effectsOf } from "../domain/effects";
import { isComputed } from "../summaries/html/documentsOf";
import type { Code } from "../summaries/html/readInlineCode";
import type { Rule } from "./Rule";

const header = "content-security-policy";

/** The app's own Content-Security-Policy forbids a script or a style of one of its pages. */
export const blockedByPolicy: Rule = {
  code: "blocked-by-policy",
  severity: "warning",
  *check({ pages, wiring, commands }) {
    const setsOwn = [...commands.values()].filter(({ effects }) =>
      effectsOf("header", effects).some(({ name }) => name === header),
    );
    for (const { markup, role, command, format } of pages) {
      // A mail has no policy, and a view on its own may be a part of one.
      if (role === "text" || role === "alone" || format !== "html") continue;
      const own = effectsOf("header", command?.effects ?? []).filter(({ name }) => name === header);
      const isReplaced = command ? own.length > 0 : setsOwn.length > 0;
      const sent = isReplaced ? own.length === 1 && own[0]!.text : wiring.settings.headers[header];
      for (const { code, policies } of markup) {
        for (const policy of [...(sent ? sent.split(",") : []), ...policies]) {
          for (const one of isComputed(policy) ? [] : code) {
            const directive = forbiddenBy(policy, one);
            if (directive) yield { at: one.site, message: describe(one, directive) };
          }
        }
      }
    }
  },
};

/** The name of the directive that forbids some code, if one does. */
function forbiddenBy(policy: string, code: Code): string | undefined {
  const { language, form, name } = code;
  const directives = policy.split(";").map((one) => one.trim().split(/\s+/));
  const part = form === "attribute" && name !== "href" ? "attr" : "elem";
  const [directive, ...sources] =
    [`${language}-src-${part}`, `${language}-src`, "default-src"]
      .map((wanted) => directives.find(([one]) => one!.toLowerCase() === wanted))
      .find(Boolean) ?? [];
  return directive && !allows(sources, code) ? directive : undefined;
}

function allows(sources: readonly string[], { form, text, hasNonce }: Code): boolean {
  const hashes = sources.flatMap((one) => /^'(sha(?:256|384|512))-/.exec(one)?.[1] ?? []);
  const takesNonce = sources.some((one) => one.startsWith("'nonce-"));
  if (takesNonce && hasNonce && form !== "attribute") return true;
  if (form === "file") return hashes.length > 0 || sources.some((one) => covers(one, text));
  // A nonce or a hash makes the browser ignore 'unsafe-inline'.
  if (sources.includes("'unsafe-inline'") && !takesNonce && hashes.length === 0) return true;
  if (form === "attribute" && !sources.includes("'unsafe-hashes'")) return false;
  return hashes.some((kind) =>
    sources.includes(`'${kind}-${createHash(kind).update(text).digest("base64")}'`),
  );
}

/** Whether a source may stand for an address. It goes by the host alone. */
function covers(source: string, address: string): boolean {
  const host = /^(?:https?:)?\/\/([^/:?#]+)/i.exec(address)?.[1]?.toLowerCase();
  if (host === undefined || isComputed(host)) return source === "'self'" || !source.startsWith("'");
  const allowed = source.toLowerCase().replace(/^https?:(\/\/)?|[:/].*/g, "");
  if (allowed.startsWith("*")) return host.endsWith(allowed.slice(1));
  return allowed === "" || allowed === host;
}

function describe({ language, form, name }: Code, directive: string): string {
  const start = `The Content-Security-Policy's ${directive} forbids`;
  if (form === "file")
    return `${start} a ${language} from this address. Serve the file from public/, or add its host to the policy.`;
  const what = form === "element" ? `an inline <${name}>` : `code in ${name}`;
  const fix =
    language === "style"
      ? "a stylesheet"
      : form === "element"
        ? "a file"
        : "a listener, in a script";
  return `${start} ${what}, so the browser ignores it. Move it to ${fix} in public/.`;
}
