import { realpathSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** The editor may have opened the app through a link, and the checker knows only real paths. */
export class Uris {
  readonly root: string;

  constructor(private readonly editorRoot: string) {
    this.root = realpathSync(editorRoot);
  }

  /** The app's file that the editor means. A document elsewhere, or in no file, is none. */
  fileOf(uri: string): string | undefined {
    if (!uri.startsWith("file:")) return undefined;
    const path = fileURLToPath(uri);
    const inner = pathBelow(this.editorRoot, path) ?? pathBelow(this.root, path);
    return inner === undefined ? undefined : join(this.root, inner);
  }

  uriOf(file: string): string {
    const inner = pathBelow(this.root, file);
    return pathToFileURL(inner === undefined ? file : join(this.editorRoot, inner)).href;
  }
}

function pathBelow(folder: string, path: string): string | undefined {
  const inner = relative(folder, path);
  return inner.split(sep)[0] === ".." || isAbsolute(inner) ? undefined : inner;
}
