import type { Workspace } from "../../program/Workspace";
import type { Gap } from "../Gap";
import type { Opening } from "./findDatabases";
import { runMigrations, type Migrated } from "./runMigrations";
import { Spelling } from "./statementsOf";

/** One of an app's databases, as its migrations leave it. */
export interface Database extends Opening, Migrated {
  /** The ways in which its queries may spell names. The first is the one that it is opened with. */
  readonly spellings: readonly Spelling[];
  /** Why its schema is not known, if it is not. */
  readonly gap: Gap | undefined;
}

export function databaseOf(
  opening: Opening,
  changesPlugins: boolean,
  workspace: Workspace,
): Database {
  const migrated = runMigrations(opening.slices, workspace);
  const { camelCase } = migrated;
  const arePluginsKnown = !opening.hasPlugins || opening.slices.plugins !== undefined;
  const isSure = arePluginsKnown && !changesPlugins && !migrated.hasOtherPlugins;
  const ways = isSure ? [camelCase] : [camelCase, camelCase ? undefined : {}];
  return {
    ...opening,
    ...migrated,
    hasOtherPlugins: migrated.hasOtherPlugins || !arePluginsKnown,
    spellings: ways.map((way) => new Spelling(way)),
    gap: migrated.definitions ? undefined : gapOf(opening, migrated),
  };
}

function gapOf({ node, hasMigrations, slices }: Opening, { running, error }: Migrated): Gap {
  const gap = (reason: string, advice: string): Gap => ({
    at: node,
    message: `${reason}, so the SQL of this database is unchecked.`,
    advice,
  });
  if (!hasMigrations)
    return gap(
      "No migrations say what the tables are",
      "Give openDatabase() the migrations that make them.",
    );
  if (!slices.migrations) {
    return gap(
      "The migrations cannot be had without calling open()",
      "Export them from a module, and import them here.",
    );
  }
  const subject =
    running === undefined ? "The migrations did not load" : `The migration "${running}" failed`;
  return gap(
    `${subject} on an empty SQLite database (${error})`,
    "Mend it, unless it is meant for MySQL or for tables that are there already.",
  );
}
