import { Node, type PropertySignature } from "ts-morph";
import { callsOf } from "./appSyntax";
import { addOrTell, type Addition } from "./editApp";
import type { Database } from "./setUpDatabase";
import type { Workspace } from "./Workspace";

/** Adds the entries of a template's `Tables` to the app's. */
export function addTables(
  { changes, sources }: Workspace,
  { tables }: Database,
  text: string,
): void {
  const template = sources.parse(text);
  const entries = template.getInterfaceOrThrow("Tables").getProperties();
  const created = sources.all
    .flatMap((source) => callsOf(source, "createTable"))
    .map((call) => call.getArguments()[0])
    .flatMap((name) => (Node.isStringLiteral(name) ? name.getLiteralValue() : []));
  const known = [...created, ...tables.getProperties().map(nameOf)].map((it) => it.toLowerCase());
  for (const name of entries.map(nameOf)) {
    if (known.includes(name)) changes.clash(`The table ${name} exists already.`);
  }

  const dedented = entries.map((entry) => entry.getText().replaceAll("\n  ", "\n"));
  sources.editing(tables).addMembers(dedented.join("\n"));
  const names = template.getImportDeclarations()[0]!.getNamedImports();
  sources.addImports(tables.getSourceFile(), [
    { names: names.map((name) => `type ${name.getName()}`), from: "qframe/database" },
  ]);
}

/** Lists the migrations that a file exports, under names that sort after all of the app's. */
export function addMigrations(
  workspace: Workspace,
  { migrations }: Database,
  path: string,
  exported: Readonly<Record<string, string>>,
): void {
  const { app, changes, sources } = workspace;
  const imports = [{ names: Object.values(exported).sort(), from: workspace.fileOf(path) }];
  const properties = migrations?.getProperties() ?? [];
  const names = properties.flatMap((it) => (Node.isSpreadAssignment(it) ? [] : nameOf(it)));
  let last = names.sort().at(-1);
  const entries = Object.entries(exported).map(([title, name]) => {
    last = nameAfter(last, title);
    return `${JSON.stringify(last)}: ${name}`;
  });

  const source = migrations?.getSourceFile();
  if (source && names.length === properties.length && sources.canImport(source, imports)) {
    sources.editing(migrations!).addProperties(entries.join(",\n"));
    sources.addImports(source, imports);
  } else {
    changes.tell("Add this to the app's migrations, under names that sort after all others:", [
      ...sources.importLines(source?.getFilePath() ?? app.file, imports),
      "",
      ...entries.map((entry) => `${entry},`),
    ]);
  }
}

/** Adds services, whose statements get the name of the open database. */
export function addServices(
  workspace: Workspace,
  { handle }: Database,
  additionFor: (db: string) => Addition,
): void {
  const place = "open(), after the database is opened";
  addOrTell(workspace, handle?.block, place, additionFor(handle?.name ?? "db"));
}

/** Names are compared as text, so `10` cannot follow `9`. The last name is then extended. */
export function nameAfter(last: string | undefined, title: string): string {
  const digits = /^\d+/.exec(last ?? "000")?.[0] ?? "";
  const next = `${String(BigInt(digits) + 1n).padStart(digits.length, "0")}_${title}`;
  return last === undefined || next > last ? next : `${last}_then_${title}`;
}

function nameOf(property: Pick<PropertySignature, "getNameNode">): string {
  const name = property.getNameNode();
  return Node.isStringLiteral(name) ? name.getLiteralValue() : name.getText();
}
