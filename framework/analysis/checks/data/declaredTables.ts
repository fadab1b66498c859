import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import { isNamed, nodesIn } from "../../program/syntax";
import type { AppSummary } from "../../summaries/AppSummary";
import type { Database } from "../../summaries/database/Database";
import type { Table } from "../../summaries/database/Scratch";

/** A table as the app's `Tables` type has it, and as the migrations make it, if they do. */
export interface DeclaredTable {
  readonly symbol: ts.Symbol;
  readonly table: Table | undefined;
  /** The database's name for one of the app's, in lower case. */
  stored(name: string): string;
}

/** The members of the type that a database is opened with. */
export function declaredTablesOf(database: Database, app: AppSummary): DeclaredTable[] {
  const { program } = app;
  const { checker } = program;
  const opened = checker.getAwaitedType(checker.getTypeAtLocation(database.node));
  const own = checker.getTypeArguments(opened as ts.TypeReference)[0]?.getProperties() ?? [];
  const symbols =
    own.length > 0 || app.data().databases.length > 1 ? own : commonestTablesIn(program);
  const { tables } = database.scratch;
  const names = new Set(
    [...tables.values()]
      .flatMap(({ name, columns }) => [name, ...columns.map((one) => one.name)])
      .map((name) => name.toLowerCase()),
  );
  const stored = (name: string): string => {
    const ways = database.spellings.map((way) => way.stored(name).toLowerCase());
    return ways.find((way) => names.has(way)) ?? ways[0]!;
  };
  return symbols.map((symbol) => ({ symbol, table: tables.get(stored(symbol.name)), stored }));
}

/** A generic helper that opens a database does not say, so the services' `Kysely<Tables>` must. */
function commonestTablesIn({ files, checker }: AppProgram): ts.Symbol[] {
  const counts = new Map<ts.Type, number>();
  for (const { typeName, typeArguments, parent } of files.flatMap((file) =>
    nodesIn(file, ts.isTypeReferenceNode),
  )) {
    // A migration's parameter may have the tables of its own time.
    const isMember = ts.isPropertyDeclaration(parent) || ts.isConstructorDeclaration(parent.parent);
    if (!isNamed(typeName, "Kysely") || !typeArguments?.[0] || !isMember) continue;
    const type = checker.getTypeFromTypeNode(typeArguments[0]);
    if (type.getProperties().length > 0) counts.set(type, (counts.get(type) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0].getProperties() ?? [];
}
