import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { contains, declaredName, nodesIn, operatorOf, quote } from "../program/syntax";
import { isObject, membersOf, presentTypesOf } from "../program/types";
import { isPrintingTag } from "../program/View";
import type { TypedView } from "../summaries/views/ViewSummary";
import { unchecked, type Rule } from "./Rule";
import { declarationsOf, mayBeToldApart, mayHaveChanged } from "./common/inferredTypes";

/** A view turns into text what has no text: an object, a promise or a function. */
export const unprintable: Rule = {
  code: "unprintable",
  severity: "error",
  *checkView(view, app) {
    const { checker, types } = view;
    const { program } = app;
    for (const node of textsIn(view)) {
      const members = presentTypesOf(node, checker);
      const faulty = members.flatMap((member) => withoutText(member, view, program) ?? []);
      const [type] = faulty;
      if (!type) continue;
      const isUnsure =
        mayHideToString(type, view, program) ||
        (faulty.length < members.length && mayBeToldApart(node, view, app)) ||
        program.isRetyped(node, types) ||
        mayHaveChanged(node, type, view, program);
      yield isUnsure
        ? unchecked(node, `Whether ${quote(node, "this")} prints as text could not be worked out.`)
        : {
            at: node,
            message: `${quote(node)} ${explain(type, checker)}`,
            isHarmless: !view.summary.isShown,
          };
    }
  },
};

/** What tags print, and what templates, `+` and `join` make a part of a string. */
function textsIn({ code: { body }, checker }: TypedView): ts.Expression[] {
  const spans = nodesIn(body, ts.isTemplateSpan).filter(
    ({ parent }) => !ts.isTaggedTemplateExpression(parent.parent),
  );
  const sums = nodesIn(body, ts.isBinaryExpression).filter(
    (sum) =>
      operatorOf(sum) === "+" && checker.getTypeAtLocation(sum).flags & ts.TypeFlags.StringLike,
  );
  return [
    ...nodesIn(body, isPrintingTag).flatMap((tag) => tag.arguments),
    ...nodesIn(body, ts.isPropertyAccessExpression).flatMap(({ name, expression }) =>
      name.text === "join" && checker.isArrayType(checker.getTypeAtLocation(expression))
        ? expression
        : [],
    ),
    ...spans.map(({ expression }) => expression),
    ...sums.flatMap(({ left, right }) => [left, right]),
  ].flatMap(branchesOf);
}

function branchesOf(node: ts.Expression): ts.Expression[] {
  if (ts.isParenthesizedExpression(node)) return branchesOf(node.expression);
  return ts.isConditionalExpression(node)
    ? [node.whenTrue, node.whenFalse].flatMap(branchesOf)
    : [node];
}

/** An error and a regular expression have a text that their types leave out. */
const signsOfText = new Set(["toString", "valueOf", "stack", "exec"]);

/** The type, or that of its items, if it has no text of its own. */
function withoutText(
  type: ts.Type,
  view: TypedView,
  program: AppProgram,
  depth = 0,
): ts.Type | undefined {
  const { checker } = view;
  if (!isObject(type) || depth > 2) return undefined;
  if (checker.isArrayLikeType(type)) {
    const items = membersOf(
      (type.getNumberIndexType() ?? checker.getAnyType()).getNonNullableType(),
    );
    const faulty = items.map((item) => withoutText(item, view, program, depth + 1));
    return faulty.includes(undefined) ? undefined : faulty[0];
  }
  if (type.getCallSignatures().length > 0) return type;
  const names = type.getProperties().map(({ name }) => name);
  const hasText = names.some((name) => signsOfText.has(name) || name.startsWith("__@toPrimitive"));
  return names.length === 0 || hasText || isFromPackage(type, view, program) ? undefined : type;
}

/** A package's class may have a text that its type leaves out. */
function isFromPackage(type: ts.Type, view: TypedView, program: AppProgram): boolean {
  const declarations = declarationsOf(type, view);
  return (
    declarations.length > 0 &&
    declarations.every((one) => {
      const file = one.getSourceFile();
      const isStandard =
        view.types.program.isSourceFileDefaultLibrary(file) ||
        file.fileName.includes("@types/node/");
      const isNamed = ts.isClassLike(one) || ts.isInterfaceDeclaration(one);
      return isNamed && program.ownerOf(one) === "other" && !isStandard;
    })
  );
}

const definesToString = memoize(({ files }: AppProgram) =>
  files.some((file) =>
    contains(
      file,
      (node) =>
        (ts.isClassElement(node) || ts.isObjectLiteralElement(node)) &&
        declaredName(node) === "toString",
    ),
  ),
);

/** A class with a `toString` may stand behind an interface of the app's, or be given one later. */
function mayHideToString(type: ts.Type, view: TypedView, program: AppProgram): boolean {
  const [declaration] = declarationsOf(type, view);
  if (!declaration || program.ownerOf(declaration) !== "app") return false;
  if (program.changedNames.has("toString")) return true;
  const isInterface = ts.isInterfaceDeclaration(declaration) || ts.isTypeLiteralNode(declaration);
  return isInterface && definesToString(program);
}

function explain(type: ts.Type, checker: ts.TypeChecker): string {
  if (type.getCallSignatures().length > 0) return "prints the source of a function. Call it.";
  return type.getProperty("then")
    ? "prints as [object Promise]. Await it before saving it."
    : `prints as [object …], because ${checker.typeToString(type)} has no text of its own. Print one of its properties.`;
}
