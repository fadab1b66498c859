import { emptyPath } from "../domain/paths";
import { isPrintingTag } from "../program/View";
import type { AppSummary } from "../summaries/AppSummary";
import type { Opening, Place } from "../summaries/html/readOpenings";
import { calledName } from "../summaries/untrusted/calledName";
import type { Danger } from "../summaries/untrusted/dangers";
import type { Problem, Rule } from "./Rule";
import { problemOf, traceText } from "./common/untrusted";

const places: Record<Place, [Danger, (name: string) => string]> = {
  address: [
    "address",
    (name) =>
      `starts this ${name}, so it can be a "javascript:" address. Build it with url(), or check that it starts with "https://".`,
  ],
  source: [
    "redirect",
    (name) =>
      `chooses the site that this ${name} leads to. Build it with url(), or check it against a list.`,
  ],
  handler: [
    "script",
    (name) =>
      `stands in the code of ${name}, where the browser undoes the escaping before it runs. Print it in a data- attribute, or as <%= toJson(value) %> without quotes.`,
  ],
  script: [
    "script",
    () =>
      "stands in a script, where HTML's escaping garbles text and does not keep it from being code. Print it as <%- toJson(value) %>, without quotes.",
  ],
  style: [
    "shell",
    () => "stands in CSS, so it can add any rule. Pick a class or a value from a fixed list.",
  ],
  document: [
    "markup",
    () =>
      "stands in srcdoc, where the browser undoes the escaping and reads it as HTML. Escape it twice, or give the frame a page of its own.",
  ],
  unquoted: [
    "script",
    (name) =>
      `stands in ${name} without quotes, so a space in it starts another attribute. Put the value in double quotes.`,
  ],
  tag: [
    "script",
    () =>
      "stands inside a tag, so it can add any attribute. Print it as the value of one, in double quotes.",
  ],
  quoted: [
    "script",
    (name) => `is printed as JSON, whose quotes end ${name}. Print it with <%= %>.`,
  ],
};

/** A visitor's text is printed in a place where HTML's escaping does not keep it text. */
export const untrustedHtml: Rule = {
  code: "untrusted-html",
  severity: "warning",
  *check(app) {
    for (const { markup } of app.pages) {
      for (const opening of markup.flatMap((one) => one.openings))
        yield* checkOpening(opening, app);
    }
  },
};

function* checkOpening({ hole, place, name }: Opening, app: AppSummary): Iterable<Problem> {
  const { value, node, raw, tag, path = emptyPath } = hole;
  const maker = calledName(raw ? node : value?.node, app.program);
  // What is printed raw was made safe by some call, or else is a matter for `unescaped-output`.
  if (!value || (raw && maker !== "toJson")) return;
  if (!raw && place === "handler" && (maker === "toJson" || maker === "stringify")) return;
  // In a script it is right if it is raw, and otherwise a matter for `escaped-html`.
  if (maker === "toJson" && place === "script") return;
  const [danger, explain] = places[place];
  const trace = traceText(value, path, danger, app);
  const at = tag ?? node;
  if (trace) yield problemOf(trace, isPrintingTag(at) ? at.arguments[0]! : at, explain(name));
}
