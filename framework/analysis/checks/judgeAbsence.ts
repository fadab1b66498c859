import { ts } from "ts-morph";
import type { Verdict } from "../Finding";
import type { Read, ViewModel } from "../Model";
import { isSifted } from "../source/siftedNames";
import { isScript } from "../source/isScript";
import { membersOf, trailOf } from "../source/typeOf";
import { isViewVariable } from "../source/isViewVariable";
import type { Sources } from "../walk/Value";
import { quote } from "./wording";

/** The compiler says that a view reads from what can be null or undefined. A test may say otherwise. */
export function judgeAbsence(node: ts.Node, view: ViewModel, sources: Sources): Verdict {
  const read = view.reads.get(node.parent);
  const kinds = membersOf(sources.checker.getTypeAtLocation(node)).flatMap(({ flags }) =>
    flags & ts.TypeFlags.Null ? [null] : flags & ts.TypeFlags.Undefined ? [undefined] : [],
  );
  const open = kinds.filter((one) => read?.absent.has(one));
  if (open.length === 0) return undefined;
  const what = open.map(String).sort().join(" or ");
  const fix = ts.isForOfStatement(node.parent) ? 'add "?? []"' : 'follow it with "?."';
  return read!.certain && isDeclared(node, view, sources, siftersOf(node, read!, sources))
    ? {
        code: "view-type",
        message: `${quote(node)} can be ${what} here. Test it first, or ${fix}.`,
      }
    : {
        code: "unchecked",
        message: `Whether ${quote(node, "this")} can be ${what} here could not be worked out.`,
      };
}

/** The views that may have picked the value from a list. None picks what it is given. */
function siftersOf(node: ts.Node, { includers }: Read, { checker }: Sources): ts.SourceFile[] {
  let root = node;
  while (ts.isPropertyAccessExpression(root)) root = root.expression;
  return isViewVariable(checker.getSymbolAtLocation(root)?.valueDeclaration)
    ? [...includers]
    : [...includers, node.getSourceFile()];
}

/**
 * Whether TypeScript code has said that this can be absent. A look-up in a view does not count, nor
 * does plain JavaScript: neither has a `!` with which to say that it cannot fail.
 */
function isDeclared(
  node: ts.Node,
  view: ViewModel,
  sources: Sources,
  sifters: readonly ts.SourceFile[],
): boolean {
  const { checker } = sources;
  const isSaved = (name: string): boolean =>
    [...(view.variables.get(name)?.values() ?? [])].some(({ value }) =>
      trailOf(value).some((one) =>
        sources.originOf(one) === "view"
          ? ts.isPropertyAccessExpression(one) && isProperty(one.expression, one.name.text)
          : !isScript(one),
      ),
    );
  const isProperty = (owner: ts.Node, name: string): boolean => {
    const types = membersOf(checker.getTypeAtLocation(owner).getNonNullableType());
    const typed = types.some((type) => {
      const property = type.getProperty(name);
      return property && !property.declarations?.some(isScript);
    });
    return typed && !sources.changedNames.has(name) && !isSifted(name, sources, sifters);
  };

  if (ts.isPropertyAccessExpression(node)) {
    const { expression, name } = node;
    return expression.getText() === "locals"
      ? isSaved(name.text)
      : isProperty(expression, name.text);
  }
  const declaration = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)?.valueDeclaration;
  if (!declaration) return false;
  if (isViewVariable(declaration)) return isSaved(node.getText());
  if (ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent)) {
    const name = (declaration.propertyName ?? declaration.name).getText();
    const fromLocals = declaration.parent.parent.initializer?.getText() === "locals";
    return fromLocals ? isSaved(name) : isProperty(declaration.parent, name);
  }
  const given = ts.isVariableDeclaration(declaration) && declaration.initializer;
  return Boolean(
    given && ts.isPropertyAccessExpression(given) && isDeclared(given, view, sources, sifters),
  );
}
