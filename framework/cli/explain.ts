import { join, relative, sep } from "node:path";
import { codeOf, messageOf, sitesIn, type Site } from "../errors";
import { codeFrame } from "../log/codeFrame";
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

function frameOf(site: Site, root: string): string {
  const place = `${relative(root, site.file)}:${site.line}:${site.column}`;
  return `${place}\n${codeFrame(site, { context: 2 })}`.trimEnd();
}
