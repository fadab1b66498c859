import type { ts } from "ts-morph";

/** Whether a node is in plain JavaScript, as the code of every view is. */
export function isScript(node: ts.Node): boolean {
  return /\.[cm]?js$/.test(node.getSourceFile().fileName);
}
