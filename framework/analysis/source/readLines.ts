import { readFileSync } from "node:fs";
import { decodeText } from "../../routing/decodeText";

export function readLines(file: string): string[] {
  try {
    return decodeText(readFileSync(file)).split(/\r\n|\r|\n/);
  } catch {
    // A finding may be about a file that is not there.
    return [];
  }
}
