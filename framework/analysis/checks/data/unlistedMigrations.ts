import { readdirSync, statSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ts } from "../../program/compiler";
import { declaredName, methodCalledBy, nodesIn } from "../../program/syntax";
import type { AppSummary } from "../../summaries/AppSummary";
import type { Database } from "../../summaries/database/Database";

/**
 * Advice on a table that the schema lacks, if a migration beside those that ran would make it.
 * Its file may be one that nothing imports.
 */
export function omissionOf(table: string, { paths = [] }: Database, app: AppSummary): string {
  const { workspace } = app.program;
  const { databases, inMigrations } = app.data();
  // It may be another database's, or be listed in a way that the source does not show.
  if (databases.length > 1 || inMigrations.length === 0) return "";
  const isListed = ({ fileName }: ts.SourceFile, up: ts.Node): boolean =>
    inMigrations.some(
      ({ node }) =>
        node.getSourceFile().fileName === fileName && up.pos <= node.pos && node.end <= up.end,
    );
  for (const file of scriptsBeside(paths)) {
    const source = ts.createSourceFile(
      file,
      workspace.textOf(file) ?? "",
      ts.ScriptTarget.ES2023,
      true,
    );
    const up = migrationThatMakes(table, source);
    if (up && !isListed(source, up)) {
      return ` A migration in ${relative(workspace.root, file)} makes it, but is not among those that openDatabase() gets. List it there.`;
    }
  }
  return "";
}

function scriptsBeside(paths: readonly string[]): string[] {
  const files = paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  return [...new Set(files.map(dirname))].flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^[^.]+\.[cm]?[jt]s$/.test(name))
      .map((name) => join(folder, name)),
  );
}

function migrationThatMakes(table: string, source: ts.SourceFile): ts.Node | undefined {
  const makesTable = (call: ts.CallExpression): boolean => {
    const [name] = call.arguments;
    const isNamed =
      !!name && ts.isStringLiteralLike(name) && name.text.toLowerCase() === table.toLowerCase();
    return isNamed && methodCalledBy(call) === "createTable";
  };
  const call = nodesIn(source, ts.isCallExpression).find(makesTable);
  return ts.findAncestor(call, (node) => declaredName(node) === "up");
}
