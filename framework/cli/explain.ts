import { readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { codeOf, messageOf, sitesIn, type Site } from "../errors";
import { hideSecrets } from "../log/Logger";
import { packageRoot } from "./packageRoot";

/** How esbuild names the place of a syntax error. Its columns count from 0. */
const syntaxError = /Transform failed with \d+ errors?:\s+(.+?):(\d+):(\d+): ERROR: (.*)/;

/** What went wrong, and where in the app's own code if that is known. */
export function faultOf(error: unknown): { message: string; site: Site | undefined } {
  const message = hideSecrets(messageOf(error));
  const [whole, file, line, column, reason] = syntaxError.exec(message) ?? [];
  if (whole && file) {
    const site = { file, line: Number(line), column: Number(column) + 1 };
    return { message: message.replace(whole, () => `Syntax error: ${reason}`), site };
  }
  const ours = ["lib", "framework"].map((name) => join(packageRoot, name) + sep);
  const site = sitesIn((error as Error | undefined)?.stack).find(
    ({ file }) =>
      !ours.some((folder) => file.startsWith(folder)) && !file.split(sep).includes("node_modules"),
  );
  return { message: message.replace(/\nRequire stack:[^]*/, ""), site };
}

/** An error for a person: its message and the app's line. Only a fault of ours gets a stack. */
export function explain(error: unknown, root: string): string {
  const { message, site } = faultOf(error);
  if (site) return `${message}\n\n${frameOf(site, root)}`;
  const { name, stack } = Object(error) as Partial<Error>;
  const unexpected =
    codeOf(error) === undefined && /^(Type|Range|Reference)Error$/.test(name ?? "");
  return unexpected && stack ? hideSecrets(stack) : message;
}

function frameOf({ file, line, column }: Site, root: string): string {
  const place = `${relative(root, file)}:${line}:${column}`;
  let lines: string[];
  try {
    lines = readFileSync(file, "utf8").split(/\r?\n/);
  } catch {
    return place;
  }
  const first = Math.max(1, line - 2);
  const frame = lines.slice(first - 1, line + 2).map((text, i) => {
    const gutter = `${first + i === line ? ">" : " "} ${String(first + i).padStart(4)}`;
    return `${gutter} | ${hideSecrets(text).slice(0, 160)}`.trimEnd();
  });
  return [place, ...frame].join("\n");
}
