import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, extname } from "node:path";
import { drawFlow } from "../analysis";
import type { App } from "./findApp";
import { loadApp } from "./loadApp";

/** Prints the app's flow as Mermaid, or writes it to a file in the form that its name asks for. */
export async function flow(app: App, { out }: { out?: string }): Promise<number> {
  const format = extname(out ?? "").toLowerCase() === ".svg" ? "svg" : "mermaid";
  const drawn = await drawFlow(await loadApp(app), { root: app.root, appFile: app.file, format });
  const text = `${drawn.trimEnd()}\n`;
  if (out === undefined) process.stdout.write(text);
  else {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, text);
    process.stdout.write(`Wrote ${out}\n`);
  }
  return 0;
}
