import type { CamelCasePluginOptions } from "kysely";

/** What the process that runs an app's migrations has to say. It says it in parts, as it goes. */
export interface MigrationReport {
  /** The migration that was begun last. */
  readonly running?: string;
  readonly error?: string;
  /** The statements that make the schema. They are missing if the migrations did not finish. */
  readonly definitions?: readonly string[];
  /** For each `table` and `table.column` that a migration took away, in lower case: its name. */
  readonly removedBy?: Readonly<Record<string, string>>;
  readonly camelCase?: CamelCasePluginOptions;
  /** One of the plugins is the app's own, or could not be loaded. */
  readonly hasOtherPlugins?: boolean;
  /** The app's files and folders that were read. */
  readonly paths?: readonly string[];
}
