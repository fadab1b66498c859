import { readFileSync } from "node:fs";
import { basename, join, posix, relative, sep } from "node:path";
import { render } from "ejs";
import { listFolder } from "../listProject";
import { packageRoot } from "../packageRoot";
import type { Workspace } from "./Workspace";

/** The text of each file, by the path that it would have in the starter. */
export type Templates = Map<string, string>;

/** What the first comment of a file says if several generators share it. */
const sharedMark = "`qframe add` wrote this";

/**
 * The files of one folder of templates. One that ends in `.tmpl` is EJS with `[% %]` for its tags,
 * since it may itself hold a view. `_name_` in a path stands for that entry of `data`.
 */
export function readTemplates(name: string, data: object = {}): Templates {
  const folder = join(packageRoot, "framework", "cli", "templates", name);
  const options = { openDelimiter: "[", closeDelimiter: "]", escape: String };
  const values = new Map(Object.entries(data));
  return new Map(
    listFolder(folder, () => true).files.map((file) => {
      const text = readFileSync(file, "utf8");
      const path = relative(folder, file)
        .replaceAll(sep, "/")
        .replace(/_([a-z]+)_/gi, (_, key: string) => String(values.get(key)));
      if (!path.endsWith(".tmpl")) return [path, text];
      return [path.slice(0, -".tmpl".length), render(text, data, options)];
    }),
  );
}

/** Removes a template that is merged into a file of the app, and gives its text. */
export function takeTemplate(templates: Templates, path: string): string {
  const text = templates.get(path)!;
  templates.delete(path);
  return text;
}

export function createFiles(workspace: Workspace, templates: Templates): void {
  const { changes, wiring } = workspace;
  for (const [path, text] of templates) {
    const file = workspace.fileOf(path);
    if (text.includes(sharedMark) && changes.has(file)) {
      if (changes.read(file).includes("qframe add")) continue;
      const remedy = 'If it came from "qframe add", say that in a comment in it.';
      changes.clash(`${changes.labelOf(file)} exists already. ${remedy}`);
      continue;
    }
    const command = path.startsWith("my_commands/") && /^([A-Z]\w*)\.ts$/.exec(basename(path))?.[1];
    const twin = command && wiring.commands.get(command);
    if (twin && twin.file !== file) changes.clash(`The command ${twin.name} exists already.`);
    changes.create(file, path.endsWith(".ts") ? withAppImports(workspace, path, text) : text);
  }
}

/** A template's code, with imports that lead to where this app keeps things. */
function withAppImports(workspace: Workspace, path: string, text: string): string {
  const { sources, tables } = workspace;
  const source = sources.parse(text);
  for (const declaration of source.getImportDeclarations()) {
    if (!declaration.isModuleSpecifierRelative()) continue;
    const target = `${posix.join(path, "..", declaration.getModuleSpecifierValue())}.ts`;
    declaration.setModuleSpecifier(
      sources.specifier(workspace.fileOf(path), workspace.fileOf(target)),
    );
    if (target === "facade/Tables.ts" && tables.name !== "Tables") {
      declaration.getNamedImports()[0]!.replaceWithText(`${tables.name} as Tables`);
    }
  }
  return source.getFullText();
}
