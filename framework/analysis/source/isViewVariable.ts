import { ts } from "ts-morph";

/** Whether a declaration in a view's code is of a name that the view takes from outside. */
export function isViewVariable(declaration: ts.Node | undefined): boolean {
  return declaration !== undefined && !ts.findAncestor(declaration.parent, ts.isFunctionLike);
}
