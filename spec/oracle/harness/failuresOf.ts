import { basename } from "node:path";
import { codeOf } from "../../../framework/errors";
import type { Element } from "../../../framework/testing/Element";
import type { Failure, FailureKind } from "./Failure";
import type { Answer } from "./Site";

const kindsByCode: Record<string, FailureKind> = {
  QF_VIEW_FAILED: "view",
  QF_MISSING_VIEW: "view",
  QF_NO_TARGET: "status",
  QF_BAD_STATUS: "status",
  QF_NO_URL: "url",
  QF_UNKNOWN_COMMAND: "url",
};

/** What JavaScript makes of an object or a function when it needs text. */
const garbage =
  /\[object \w+\]|%5Bobject(%20|\+)|\[native code\]|\) =&gt; |\w\([\w, ]*\) \{\s+return /;

/** What is wrong with one answer, whichever link or form led to it. */
export function failuresOf(
  answer: Answer,
  elements: readonly Element[],
  expected: { json?: readonly string[]; misspelt?: readonly string[] },
): Failure[] {
  const { page, thrown } = answer;
  const failures = [...answer.absent].map((name): Failure => {
    const doubtful = !expected.misspelt?.includes(name);
    return { kind: "property", text: `a view read "${name}", which the value lacks`, doubtful };
  });
  if (thrown) return [...failures, failureOf(thrown)];

  const shown = garbage.exec(page.text + (page.headers.get("location") ?? ""))?.[0];
  if (shown) failures.push({ kind: "garbage", text: `the response holds ${shown}` });
  for (const [name, value] of Object.entries(page.vars)) {
    if (typeof (value as PromiseLike<unknown> | undefined)?.then !== "function") continue;
    const doubtful = !isJson(answer) || !expected.json?.includes(name);
    failures.push({ kind: "garbage", text: `"${name}" is a promise`, doubtful });
  }
  if (isJson(answer)) {
    const lacking = expected.json?.find((name) => !(name in page.vars));
    // An app may leave a key out at times, and the checker reports only one that is always missing.
    if (lacking) failures.push({ kind: "json", text: `JSON lacks "${lacking}"`, doubtful: true });
  }
  return elements.length > 0 ? [...failures, ...markupFailuresOf(answer, elements)] : failures;
}

function isJson({ page }: Answer): boolean {
  return !page.view && page.headers.get("content-type")?.includes("json") === true;
}

function failureOf(thrown: Error): Failure {
  const [code, causeCode] = [thrown, thrown.cause].map((error) => String(codeOf(error)));
  const kind = kindsByCode[causeCode!] ?? kindsByCode[code!];
  const text = thrown.message;
  if (kind) return { kind, text };
  if (code!.startsWith("QF_")) return { kind: "misuse", text };
  return { kind: "crash", text, doubtful: true };
}

/** What a view has printed must be in the page as often, and not as the source of its markup. */
function markupFailuresOf(
  { page, views, pageHost }: Answer,
  elements: readonly Element[],
): Failure[] {
  const quoted = elements
    .filter(({ tag }) => /^(pre|code|textarea|iframe)$/.test(tag))
    .map((element) => element.get("srcdoc") ?? element.content);
  const shown = [page.text, ...quoted].join();
  const failures: Failure[] = [];
  const runs = new Map<string, number>();
  for (const { file, printed } of views.filter(({ host }) => host === pageHost)) {
    const count = (runs.get(file + printed) ?? 0) + 1;
    runs.set(file + printed, count);
    if (!printed || shown.split(printed).length > count) continue;
    // Code may mean to change what an include gives it, so only a lost start is certain.
    const doubtful = shown.includes(printed.split("\n")[0]!);
    const text = `the page lacks the markup of ${basename(file)}`;
    failures.push({ kind: "markup", text, doubtful });
  }
  if (page.text.includes("&amp;amp;")) {
    failures.push({ kind: "markup", text: "the page has text that is escaped twice" });
  }
  if (/<script\b[^<]*\{&#34;/.test(page.text)) {
    failures.push({ kind: "markup", text: "a script has escaped JSON", doubtful: true });
  }
  return failures;
}
