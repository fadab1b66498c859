import { findMisspelling, suggest } from "../../../errors";
import { choicesOf } from "../../domain/branches";
import type { Call } from "../../domain/model";
import { flatten, textOf } from "../../domain/texts";
import { fault, type LinkFault } from "./Destination";
import type { PublicFiles } from "./PublicFiles";
import { hole, withEllipsis } from "./samples";

/** What is wrong with a call of `asset()`. Unlike a link, it needs a file: no route will do. */
export function faultsOfAsset(
  { args: [given], node, path, frame }: Call,
  files: PublicFiles,
): LinkFault[] {
  if (!given) return [fault("broken-link", "asset() needs the path of a public file.")];
  const names = choicesOf(given, path, frame)?.map(String) ?? [flatten(textOf(given, node), hole)];
  return names.flatMap((name) => {
    const file = name.replace(/^\/*([^?#]*).*$/s, "/$1");
    if (file.includes(hole)) {
      return fault(
        "unchecked",
        `Whether ${withEllipsis(file)} is a public file could not be worked out.`,
      );
    }
    if (files.paths.has(file)) return [];
    const misspelling = findMisspelling(file, files.paths);
    const hint = suggest(misspelling) || " The path starts at that folder.";
    return fault(
      "broken-link",
      `asset("${name}") names no file that the public folder serves.${hint}`,
      misspelling,
    );
  });
}
