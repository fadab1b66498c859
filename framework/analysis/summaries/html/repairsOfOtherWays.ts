import type { Text } from "../../domain/model";
import { isInside } from "../../program/syntax";
import type { View } from "../../program/View";
import { documentWithout } from "./documentsOf";
import { parseDocument } from "./parseDocument";
import { readRepairs, type Repair } from "./readRepairs";
import { unbalancedBranchesOf } from "./surroundings";

/**
 * A page's documents show every branch, but not its absence. Where a branch or a loop opens what
 * is closed outside it, or the reverse, the page is read once more without it.
 */
export function repairsOfOtherWays(page: Text, views: Iterable<View>): Repair[] {
  return [...unbalancedBranchesOf(views)].flatMap((branch) => {
    const document = documentWithout(
      page,
      (piece) => piece.kind === "literal" && isInside(piece.node, branch),
    );
    return readRepairs(parseDocument(document.text), document);
  });
}
