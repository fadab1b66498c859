import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const repository = join(__dirname, "..", "..");

/** Every page of the manual, by its path from the repository's root. */
export const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(repository, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const fence = /^```(\w*)\n([^]*?)^```$/gm;

export function readPage(page: string) {
  return readFileSync(join(repository, page), "utf8").replaceAll("\r\n", "\n");
}

/** A page's fenced blocks, each with the line of its opening fence. */
export function blocksOf(page: string) {
  const text = readPage(page);
  return [...text.matchAll(fence)].map(({ 1: language, 2: code, index }) => ({
    language: language!,
    code: code!,
    line: text.slice(0, index).split("\n").length,
  }));
}
