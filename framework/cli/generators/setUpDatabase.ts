import { resolve } from "node:path";
import { Node, SyntaxKind } from "ts-morph";
import type { Block, CallExpression, InterfaceDeclaration } from "ts-morph";
import type { ObjectLiteralExpression, TypeLiteralNode } from "ts-morph";
import { appClassIn, bodyOf, declarationOf, valueOf, type ClassNode } from "./appSyntax";
import { addOrTell } from "./editApp";
import { findHandle, findOpening, variableOf } from "./findDatabase";
import { refusal } from "./refusal";
import type { Import } from "./Sources";
import { createFiles, readTemplates } from "./templates";
import type { Workspace } from "./Workspace";

/** Where a generator adds to the app's database. The user must add to a part that was not found. */
export interface Database {
  readonly tables: InterfaceDeclaration | TypeLiteralNode;
  readonly migrations: ObjectLiteralExpression | undefined;
  /** What the app calls the database, and where. */
  readonly handle: { readonly name: string; readonly block: Block } | undefined;
  /** The environment variable that chooses the database. */
  readonly dsnVariable: string;
  /** Whether Kysely's `CamelCasePlugin` gives the columns other names in code than in SQL. */
  readonly usesCamelCase: boolean;
}

/** Finds the parts of the app's database, and makes those that it lacks. */
export function setUpDatabase(workspace: Workspace): Database {
  if (!findOpening(workspace)) addOpening(workspace);
  const opening = findOpening(workspace);
  if (!opening) {
    const [tables, migrations] = [defaultTables(workspace), defaultMigrations(workspace)];
    return {
      tables,
      migrations,
      handle: undefined,
      dsnVariable: "DATABASE_URL",
      usesCamelCase: false,
    };
  }
  return {
    tables: tablesOf(workspace, opening),
    migrations: migrationsOf(workspace, opening),
    handle: findHandle(workspace, opening),
    dsnVariable: dsnVariableOf(workspace, opening),
    usesCamelCase: workspace.sources.all
      .flatMap((source) => source.getDescendantsOfKind(SyntaxKind.NewExpression))
      .some((made) => made.getExpression().getText().endsWith("CamelCasePlugin")),
  };
}

const importOfTables = (workspace: Workspace): Import => ({
  names: ["type Tables"],
  from: workspace.fileOf("facade/Tables.ts"),
});
const importOfMigrations = (workspace: Workspace): Import => ({
  names: ["migrations"],
  from: workspace.fileOf("migrations/index.ts"),
});

function addOpening(workspace: Workspace): void {
  const { appSource, sources } = workspace;
  defaultTables(workspace);
  defaultMigrations(workspace);
  const imports = [
    { names: ["openDatabase"], from: "qframe/database" },
    importOfTables(workspace),
    importOfMigrations(workspace),
  ];
  const statements = [
    'const dsn = process.env.DATABASE_URL || "sqlite:data/app.db";',
    "const db = await openDatabase<Tables>(dsn, { migrations });",
    "this.onClose(() => db.destroy());",
  ];
  const owner = appClassIn(appSource);
  const usesNames = bodyOf(owner, "open")
    ?.getDescendantsOfKind(SyntaxKind.Identifier)
    .some((name) => ["db", "dsn"].includes(name.getText()));
  const canEdit = owner && !usesNames && sources.canImport(appSource, imports);
  const open = canEdit ? asyncOpenOf(sources.editing(owner)) : undefined;
  addOrTell(workspace, open, "an async open()", { imports, statements });
}

function asyncOpenOf(owner: ClassNode): Block | undefined {
  const open = owner.getMethod("open");
  if (open) open.setIsAsync(true).setReturnType("Promise<void>");
  else if (!owner.getMember("open")) {
    const hasOwnParent = owner.getExtends()?.getText() !== "ApplicationResources";
    owner.insertMethod(owner.getMethodOrThrow("init").getChildIndex() + 1, {
      name: "open",
      hasOverrideKeyword: true,
      isAsync: true,
      returnType: "Promise<void>",
      statements: hasOwnParent ? ["await super.open();"] : [],
    });
  }
  return bodyOf(owner, "open");
}

/** A file of the default set-up, which is made if it is not there. */
function defaultFile(workspace: Workspace, path: string): ReturnType<Workspace["sources"]["get"]> {
  const file = workspace.fileOf(path);
  if (!workspace.changes.has(file)) {
    createFiles(workspace, new Map([[path, readTemplates("database").get(path)!]]));
  }
  return workspace.sources.get(file);
}

function defaultTables(workspace: Workspace): InterfaceDeclaration {
  const tables = defaultFile(workspace, "facade/Tables.ts").getInterface("Tables");
  if (tables) return tables.setIsExported(true);
  throw refusal("facade/Tables.ts exists already, and has no interface Tables.");
}

function defaultMigrations(workspace: Workspace): ObjectLiteralExpression {
  const source = defaultFile(workspace, "migrations/index.ts");
  const migrations = valueOf(source.getVariableDeclaration("migrations"));
  if (Node.isObjectLiteralExpression(migrations)) return migrations;
  throw refusal("migrations/index.ts exists already, and has no object named migrations.");
}

function tablesOf(workspace: Workspace, opening: CallExpression): Database["tables"] {
  const [type] = opening.getTypeArguments();
  const named = Node.isTypeReference(type) ? declarationOf(type.getTypeName()) : undefined;
  if (Node.isInterfaceDeclaration(named) || Node.isTypeAliasDeclaration(named)) {
    const tables = Node.isInterfaceDeclaration(named) ? named : named.getTypeNode();
    if (
      !named.isDefaultExport() &&
      (Node.isInterfaceDeclaration(tables) || Node.isTypeLiteral(tables))
    ) {
      if (!named.isNamedExport()) named.setIsExported(true);
      const file = resolve(named.getSourceFile().getFilePath());
      workspace.tables = { file, name: named.getName() };
      return tables;
    }
  }
  const place = workspace.changes.labelOf(opening.getSourceFile().getFilePath());
  throw refusal(
    `The new code needs the type of the app's tables. In ${place}, name an interface of the ` +
      "app in the call, as in openDatabase<Tables>(dsn).",
  );
}

function migrationsOf(workspace: Workspace, opening: CallExpression): Database["migrations"] {
  const { sources } = workspace;
  const [, argument] = opening.getArguments();
  const options = valueOf(argument);
  if (argument && !Node.isObjectLiteralExpression(options)) return undefined;
  const literal = options?.asKind(SyntaxKind.ObjectLiteralExpression);
  const given = literal?.getProperty("migrations");
  if (given) return valueOf(given)?.asKind(SyntaxKind.ObjectLiteralExpression);

  const source = (literal ?? opening).getSourceFile();
  const imports = [importOfMigrations(workspace)];
  const mayHaveThem = literal?.getProperties().some(Node.isSpreadAssignment);
  if (mayHaveThem || !sources.canImport(source, imports)) return undefined;
  if (literal) sources.editing(literal).addProperty("migrations");
  else opening.addArgument("{ migrations }");
  sources.addImports(source, imports);
  return defaultMigrations(workspace);
}

/** The new specs choose their database through the environment, or they would fill the real one. */
function dsnVariableOf({ changes }: Workspace, opening: CallExpression): string {
  const dsn = opening.getArguments()[0]!;
  const variable = variableOf(dsn);
  if (variable !== undefined) return variable;
  const needsParentheses = Node.isBinaryExpression(dsn) || Node.isConditionalExpression(dsn);
  const old = needsParentheses ? `(${dsn.getText()})` : dsn.getText();
  dsn.replaceWithText(`process.env.TEST_DATABASE_URL ?? ${old}`);
  changes.tell("The app now opens TEST_DATABASE_URL if it is set, which the specs do.");
  return "TEST_DATABASE_URL";
}
