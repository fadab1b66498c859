import type { App } from "../findApp";
import { addAccounts } from "./addAccounts";
import { addResource, type Resource } from "./addResource";
import { checkSqlite } from "./packages";
import { parseFields } from "./parseFields";
import { resourceNames } from "./resourceNames";
import { setUpDatabase } from "./setUpDatabase";
import { isolateSpecs } from "./specs";
import { createFiles, readTemplates } from "./templates";
import { Workspace } from "./Workspace";

export interface AddOptions {
  /** What was typed after `add resource`. Without it, accounts are added. */
  readonly resource?: { readonly name: string; readonly fields: readonly string[] };
  readonly shared?: boolean;
  readonly dryRun?: boolean;
}

/** Writes accounts or a resource into the app. It makes all of its changes, or none. */
export async function add(app: App, options: AddOptions): Promise<number> {
  const resource: Resource | undefined = options.resource && {
    names: resourceNames(options.resource.name),
    fields: parseFields(options.resource.fields),
    shared: options.shared === true,
  };
  const workspace = await Workspace.open(app);
  const database = setUpDatabase(workspace);
  createFiles(workspace, readTemplates("shared", { dsnVariable: database.dsnVariable }));
  isolateSpecs(workspace);
  if (resource) addResource(workspace, database, resource);
  else addAccounts(workspace, database);
  checkSqlite(workspace);

  workspace.sources.save();
  process.stdout.write(workspace.changes.apply({ dryRun: options.dryRun === true }));
  return 0;
}
