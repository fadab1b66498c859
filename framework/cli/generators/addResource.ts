import { hasAccounts } from "./addAccounts";
import { addRoutes } from "./addRoutes";
import { addMigrations, addServices, addTables } from "./addToDatabase";
import { addToInit } from "./editApp";
import { editLayout } from "./editLayout";
import { declarePackages } from "./packages";
import { inCamelCase, type Field } from "./parseFields";
import { refusal } from "./refusal";
import type { ResourceNames } from "./resourceNames";
import type { Database } from "./setUpDatabase";
import { specData } from "./specs";
import { createFiles, readTemplates, takeTemplate } from "./templates";
import type { Workspace } from "./Workspace";
import { capitalise } from "./words";

export interface Resource {
  readonly names: ResourceNames;
  readonly fields: readonly Field[];
  /** Whether all who are signed in may see and change every row. */
  readonly shared: boolean;
}

/** A list shows this many fields beside the one that links to the row. */
const listedFields = 4;

export function addResource(workspace: Workspace, database: Database, resource: Resource): void {
  const { Name, Names, Nouns, nouns, path, table } = resource.names;
  const isPublic = !hasAccounts(workspace);
  if (resource.shared && isPublic) {
    throw refusal('--shared opens rows to all who are signed in. Run "qframe add accounts" first.');
  }
  const fields = database.usesCamelCase ? resource.fields.map(inCamelCase) : resource.fields;
  const data = { ...templateData({ ...resource, fields }, isPublic), ...specData(workspace) };
  const templates = readTemplates("resource", data);

  addRoutes(workspace, takeTemplate(templates, "routes.ini"));
  addTables(workspace, database, takeTemplate(templates, "facade/Tables.ts"));
  createFiles(workspace, new Map([...templates, ...readTemplates("lists")]));
  editLayout(workspace, `<a href="<%= url("List${Names}") %>">${Nouns}</a>`);
  declarePackages(workspace, ["zod"]);

  addToInit(workspace, (dispatcher) => ({
    imports: [{ names: [`add${Name}Conditions`], from: workspace.fileOf(`conditions/${path}.ts`) }],
    statements: [`add${Name}Conditions(${dispatcher});`],
  }));
  addMigrations(workspace, database, `migrations/${table}.ts`, {
    [`create_${table}`]: `create${Names}`,
  });
  addServices(workspace, database, (db) => ({
    imports: [{ names: [`${Name}Facade`], from: workspace.fileOf(`facade/${Name}Facade.ts`) }],
    statements: [`this.addService(${Name}Facade, new ${Name}Facade(${db}));`],
  }));

  const access = isPublic
    ? "Anyone can change them: their commands have the guard anyone."
    : resource.shared
      ? "All who are signed in can change them."
      : "Each user sees only their own.";
  workspace.changes.tell(`The ${nouns} are at ${data.basePath}/${path}. ${access}`);
}

function templateData({ names, fields, shared }: Resource, isPublic: boolean): object {
  const owned = !isPublic && !shared;
  const sortable = fields.filter(({ type }) => type !== "text");
  const titleField = fields.find(({ type, optional }) => type === "string" && !optional);
  const texts = fields.filter(({ kind }) => kind === "text");
  const others = fields.filter(({ type }) => type !== "boolean");
  const searched = texts.length > 0 ? texts : others;
  return {
    ...names,
    fields,
    owned,
    folder: names.path,
    guard: isPublic ? "anyone" : "user",
    owner: owned ? "owner.id, " : "",
    provider: `${owned ? "own" : "chosen"}${names.Name}`,
    title: titleField
      ? `${names.row}.${titleField.name}`
      : `"${capitalise(names.noun)} " + ${names.row}.id`,
    heading: titleField ?? { name: "id", label: capitalise(names.noun), kind: "text" },
    listed: sortable.filter((field) => field !== titleField).slice(0, listedFields),
    sortable,
    searched: searched.length > 0 ? searched.map(({ name }) => name) : ["id"],
    // The specs add the second sample as row 1, and the first as rows 2 to 21.
    searchSample: searched[0]
      ? { text: texts[0] ? "zucchini" : "345", id: 1 }
      : { text: "21", id: 21 },
  };
}
