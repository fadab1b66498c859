import { RequestHelper } from "../../request/RequestHelper";
import { ts } from "./compiler";
import type { Insertion } from "./MappedCode";
import { contains, declaredName, isNamed, nodesIn } from "./syntax";

/** The JSDoc comment that gives a parameter of plain JavaScript a type. */
export function annotate(parameter: ts.ParameterDeclaration, type: string): Insertion[] {
  const comment = `/** @type {${type}} */ `;
  const start = parameter.getStart();
  const hasParentheses = parameter.parent
    .getChildren()
    .some(({ kind }) => kind === ts.SyntaxKind.OpenParenToken);
  if (hasParentheses) return [[start, comment]];
  return [
    [start, `(${comment}`],
    [parameter.end, ")"],
  ];
}

/** Whether a parameter is a plain name that nothing gives a type. */
export function isUntyped(parameter: ts.ParameterDeclaration): boolean {
  const { name, initializer, dotDotDotToken } = parameter;
  return ts.isIdentifier(name) && !initializer && !dotDotDotToken && !ts.getJSDocType(parameter);
}

/** Other objects have members of these names too, so a call of one does not mark a request. */
const commonNames = new Set(
  "constructor url log signal render getHeader setHeader getPath getUrl getMethod getMessage setMessage".split(
    " ",
  ),
);

/** In plain JavaScript the request has no type, and so nothing that comes from it would. */
export function annotateRequests(file: ts.SourceFile): Insertion[] {
  return nodesIn(file, ts.isParameter)
    .filter((parameter) => isUntyped(parameter) && isRequest(parameter))
    .flatMap((parameter) => annotate(parameter, 'import("qframe").RequestHelper'));
}

function isRequest(parameter: ts.ParameterDeclaration): boolean {
  const { parent } = parameter;
  if (declaredName(parent) === "doExecute") return parent.parameters[0] === parameter;
  return contains(
    parent,
    (node) =>
      ts.isPropertyAccessExpression(node) &&
      isNamed(node.expression, declaredName(parameter)!) &&
      Object.hasOwn(RequestHelper.prototype, node.name.text) &&
      !commonNames.has(node.name.text),
  );
}
