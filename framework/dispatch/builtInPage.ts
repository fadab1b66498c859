import { createHash } from "node:crypto";
import { dirname, relative, sep } from "node:path";
import { escapeXML as escape } from "ejs";
import { messageOf, sitesIn, type Site } from "../errors";
import { toByteString, type ByteString } from "../http/messages";
import { codeFrame } from "../log/codeFrame";
import { hideSecrets } from "../log/Logger";
import type { RequestState } from "../request/RequestState";
import { statusName } from "../rules/Status";
import { ViewError } from "../view/ViewError";

interface ShownError {
  readonly status: number;
  readonly title: string;
  readonly detail: string;
  readonly requestId: string;
}

const style = `:root{color-scheme:light dark}
body{font:1.05rem/1.5 system-ui,sans-serif;max-width:52rem;margin:12vh auto;padding:0 1.25rem}
h1{font-size:1.7rem}h2{font-size:1.1rem;margin-top:2rem}
pre{background:#8882;padding:1rem;border-radius:.4rem;font-size:.85rem;white-space:pre-wrap;overflow-wrap:anywhere}
mark{background:#f554;color:inherit}`;

/** Names that style in a content security policy. */
export const styleHash = `'sha256-${createHash("sha256").update(style).digest("base64")}'`;

/** Lines shown on either side of the one that failed. */
const frameLines = 4;

/** The error page of an app that has none of its own. `thrown` is given in dev only. */
export function builtInPage(error: ShownError, state: RequestState, thrown: unknown): string {
  const heading = `${error.status} ${escape(error.title)}`;
  const reference = `<p>Reference: <code>${error.requestId}</code></p>`;
  return `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>${heading}</title><style>${style}</style></head>
<body><main>
<h1>${heading}</h1>
${thrown === undefined ? `<p>${escape(error.detail)}</p>` : diagnosis(thrown, state)}
${error.status >= 500 ? reference : ""}
<p><a href="${escape(state.home)}">Go to the start page</a></p>
</main></body>
</html>
`;
}

/** Adds the app's addresses to a 404 page. */
export function withRoutes(page: ByteString, error: ShownError, state: RequestState): ByteString {
  if (error.status !== 404) return page;
  const rows = state.app.urls
    .addresses()
    .map(([address, command]) => `${address.padEnd(32)} ${command}`);
  const list = `<aside><h2>Routes (shown in dev only)</h2>
<pre>${escape(rows.join("\n"))}</pre></aside>`;
  return page.replace(/<\/body>|$/i, (end) => toByteString(list) + end);
}

/** The stack of an error and of its causes. */
export function stackOf(thrown: unknown): string {
  const stacks: string[] = [];
  for (let error = thrown; error !== undefined && stacks.length < 5;) {
    const { stack, cause } = Object(error) as Partial<Error>;
    stacks.push(stack ?? messageOf(error));
    error = cause;
  }
  return hideSecrets(stacks.join("\n\nCaused by "));
}

function diagnosis(thrown: unknown, { trail, app }: RequestState): string {
  const steps = trail.finished.map(([name, status]) => `${name}: ${statusName(status)}`);
  if (trail.phase === "running") steps.push(`${trail.command}: did not finish`);
  return `<p><strong>${escape(hideSecrets(messageOf(thrown)))}</strong></p>
${sourceFrame(thrown instanceof ViewError ? thrown.site : appSite(thrown), app.root)}
<h2>Commands</h2><pre>${escape(steps.join("\n") || "None ran.")}</pre>
<h2>Stack</h2><pre>${escape(stackOf(thrown))}</pre>`;
}

/** The innermost place in the app's own code. */
function appSite(thrown: unknown): Site | undefined {
  const framework = dirname(__dirname) + sep;
  return sitesIn((thrown as Error | null)?.stack).find(
    ({ file }) => !file.startsWith(framework) && !file.includes(`${sep}node_modules${sep}`),
  );
}

function sourceFrame(site: Site | undefined, root: string): string {
  // A visitor's text in a message can look like a stack frame, so only the app's sources are shown.
  if (!site || !/\.([cm]?[jt]s|ejs)$/.test(site.file) || relative(root, site.file).startsWith(".."))
    return "";
  const frame = codeFrame(site, { context: frameLines });
  if (frame === "") return "";
  const lines = frame.split("\n").map((line) => {
    const text = `  ${escape(line.slice(1))}`;
    return line.startsWith(">") ? `<mark>${text}</mark>` : text;
  });
  return `<h2>${escape(relative(root, site.file))}:${site.line}</h2><pre>${lines.join("\n")}</pre>`;
}
