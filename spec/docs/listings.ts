import type { Folder } from "../cli/project";

/** Writes a listing to the file that its first line names. */
export function writeListing(folder: Folder, listing: string) {
  const name = /^(?:\/\/|<%#) (\S+\.\w+)/.exec(listing)?.[1];
  if (!name) throw new Error("The listing's first line names no file.");
  folder.write({ [name]: listing });
}

/**
 * Applies a diff of the manual. "--- name" starts a file, and "@@" another place in it. Added lines
 * with nothing around them go at the end.
 */
export function applyDiff(folder: Folder, diff: string) {
  for (const part of diff.split(/^--- /m).slice(1)) {
    const [name, ...rest] = part.trimEnd().split("\n");
    for (const hunk of rest.join("\n").split("\n@@\n")) {
      const without = (mark: string) =>
        hunk
          .split("\n")
          .flatMap((line) => (line.startsWith(mark) ? [] : line.slice(1)))
          .join("\n");
      if (without("+")) folder.replace(name!, without("+"), without("-"));
      else folder.write({ [name!]: `${folder.read(name!)}\n${without("-")}\n` });
    }
  }
}
