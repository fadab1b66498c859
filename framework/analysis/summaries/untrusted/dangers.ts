import type { Sink } from "../../domain/model";

/** What text can do harm as. An "address" is a link's, "markup" is HTML, and a "script" is a page's. */
export type Danger = Sink | "address" | "markup" | "script";

/** Texts that do harm. The app's own tests and replacements are tried on them. */
export const samples: Record<Danger, readonly string[]> = {
  sql: ["1' or (1)"],
  path: ["../a"],
  shell: ["a;b"],
  code: ["a(b)"],
  redirect: ["https://other.example/", "//other.example/"],
  address: ["javascript:a"],
  markup: ["<a"],
  script: ["a'b"],
};

/** What a sample still needs, after a replacement, in order to do its harm. */
export const harmfulParts: Record<Danger, RegExp> = {
  sql: /'/,
  path: /\.\.\//,
  shell: /;/,
  code: /\(/,
  redirect: /\/\//,
  address: /^javascript:/,
  markup: /</,
  script: /'/,
};

/** Whether only the start of a text decides on its harm. */
export function isAboutStart(danger: Danger): boolean {
  return danger === "address" || danger === "redirect";
}

/** Whether no text that is like the sample matches: the pattern must bind the text from end to end. */
export function patternRulesOut(pattern: RegExp, sample: string, danger: Danger): boolean {
  const { source } = pattern;
  const hasWildcard = /(?<!\\)(\.|\\S)[*+{]/.test(source.replace(/\[.*?\]/g, ""));
  const bindsRest = isAboutStart(danger) || (/\$\)*$/.test(source) && !hasWildcard);
  return /^[(?:]*\^/.test(source) && bindsRest && sample.search(pattern) < 0;
}
