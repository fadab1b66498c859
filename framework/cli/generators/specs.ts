import { packageJsonOf } from "./packages";
import type { Workspace } from "./Workspace";

/** What the templates of specs need to know of the app. */
export function specData(workspace: Workspace): { testImport: string; basePath: string } {
  const script = packageJsonOf(workspace).scripts?.test ?? "";
  const runner = /\bvitest\b/.test(script) ? "vitest" : "node:test";
  // jest has `test` as a global.
  const testImport = /\bjest\b/.test(script) ? "" : `import { test } from "${runner}";\n`;
  return { testImport, basePath: workspace.wiring.settings.basePath };
}

/** Keeps the specs that the app had already away from its real database too. */
export function isolateSpecs(workspace: Workspace): void {
  const { changes, sources } = workspace;
  const file = workspace.fileOf("spec/all.ts");
  if (!changes.has(file)) return;
  const moduleSpecifier = sources.specifier(file, workspace.fileOf("spec/environment.ts"));
  const source = sources.editing(sources.get(file));
  if (!source.getImportDeclaration(moduleSpecifier))
    source.addImportDeclaration({ moduleSpecifier });
}
