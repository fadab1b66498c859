import { resolve } from "node:path";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import {
  contains,
  isInside,
  methodCalledBy,
  mutators,
  namePathOf,
  nodesIn,
  targetOf,
} from "../../program/syntax";

/** An expression with the statements of its file that it needs, and nothing else of that file. */
export interface Slice {
  readonly file: string;
  /** The body of an async CommonJS function, which also gets `importMeta` and `importFile`. */
  readonly code: string;
  /** What its `import` statements name. */
  readonly imports: readonly string[];
}

const printer = ts.createPrinter({ removeComments: true });

/** Nothing, if the expression needs a parameter or `this`, which only a call can give. */
export function sliceOf(expression: ts.Expression, app: AppProgram): Slice | undefined {
  const source = expression.getSourceFile();
  const needed = new Set<ts.Node>([expression]);
  for (const node of needed) {
    if (usesOuterThis(node)) return undefined;
    for (const declaration of declarationsUsedIn(node, app)) {
      if (declaration.getSourceFile() !== source || isInside(declaration, node)) continue;
      const statement = statementOf(declaration);
      if (!statement) return undefined;
      needed.add(statement);
      for (const one of changesOf(declaration, statement, expression, app)) needed.add(one);
    }
  }
  needed.delete(expression);

  const print = (node: ts.Node): string => printer.printNode(ts.EmitHint.Unspecified, node, source);
  const statements = [...needed].sort((a, b) => a.pos - b.pos);
  const [outer, inner] = [true, false].map((isOuter) =>
    statements
      .filter(({ parent }) => ts.isSourceFile(parent) === isOuter)
      .map(print)
      .join("\n"),
  );
  const text = `${outer}\nexport const slice = async () => {\n${inner}\nreturn ${print(expression)};\n};`;
  const { outputText } = ts.transpileModule(text, {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2023 },
    transformers: { before: [withoutModuleSyntax] },
  });
  const imports = statements
    .filter(ts.isImportDeclaration)
    .filter(({ importClause }) => !importClause?.isTypeOnly)
    .map(({ moduleSpecifier }) => (moduleSpecifier as ts.StringLiteral).text);
  return {
    file: resolve(source.fileName),
    code: `${outputText}\nreturn exports.slice();`,
    imports,
  };
}

function usesOuterThis(node: ts.Node): boolean {
  const bindsThis = ts.isClassLike(node) || (ts.isFunctionLike(node) && !ts.isArrowFunction(node));
  if (node.kind === ts.SyntaxKind.ThisKeyword) return true;
  return !bindsThis && Boolean(ts.forEachChild(node, usesOuterThis));
}

/** The declarations of the variables, functions and imports that some code reads when it runs. */
function declarationsUsedIn(node: ts.Node, app: AppProgram): ts.Declaration[] {
  const isVariable = (name: ts.Identifier): boolean => {
    const { parent } = name;
    const isLabel =
      (ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent)) &&
      parent.name === name;
    const isKey = ts.isBindingElement(parent) && parent.propertyName === name;
    return !isLabel && !isKey && !ts.findAncestor(name, ts.isPartOfTypeNode);
  };
  return (ts.isImportDeclaration(node) ? [] : nodesIn(node, ts.isIdentifier))
    .filter(isVariable)
    .flatMap((name) => app.symbolOf(name)?.declarations ?? [])
    .filter(
      // The compiler declares `module` and `exports` by the places that assign to them.
      (one) => !ts.isSourceFile(one) && !ts.isExpression(one) && !ts.isInterfaceDeclaration(one),
    );
}

function statementOf(declaration: ts.Node): ts.Statement | undefined {
  const owner = ts.findAncestor(declaration, (one) => ts.isParameter(one) || ts.isStatement(one));
  const standsAlone = owner && ts.isStatement(owner) && !ts.isIterationStatement(owner, false);
  return standsAlone ? owner : undefined;
}

/** The statements after a declaration that fill its variable, as a loop over a folder does. */
function changesOf(
  declaration: ts.Node,
  statement: ts.Statement,
  user: ts.Node,
  app: AppProgram,
): ts.Statement[] {
  const isIt = (node: ts.Node | undefined): boolean => {
    const [first] = node && namePathOf(node) ? nodesIn(node, ts.isIdentifier) : [];
    return first !== undefined && app.symbolOf(first)?.valueDeclaration === declaration;
  };
  const changes = (node: ts.Node): boolean => {
    const method = methodCalledBy(node);
    if (!method || !ts.isCallExpression(node)) return isIt(targetOf(node));
    return method === "assign"
      ? isIt(node.arguments[0])
      : mutators.has(method) && isIt(node.expression);
  };
  const siblings =
    "statements" in statement.parent ? (statement.parent as ts.Block).statements : [];
  return siblings.filter(
    (one) => !isInside(user, one) && !ts.isClassDeclaration(one) && contains(one, changes),
  );
}

/** Puts plain names in place of `import.meta` and `import()`, which CommonJS lacks. */
const withoutModuleSyntax: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
  const visit = (node: ts.Node): ts.Node => {
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) {
      return ts.factory.createIdentifier("importMeta");
    }
    const visited = ts.visitEachChild(node, visit, context);
    return ts.isCallExpression(visited) && visited.expression.kind === ts.SyntaxKind.ImportKeyword
      ? ts.factory.createCallExpression(
          ts.factory.createIdentifier("importFile"),
          [],
          visited.arguments,
        )
      : visited;
  };
  return ts.visitEachChild(file, visit, context);
};
