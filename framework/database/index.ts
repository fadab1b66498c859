export { constraintOf, type Constraint } from "./constraintOf";
export { openDatabase, type DatabaseOptions } from "./openDatabase";
export { transaction } from "./transaction";
export {
  CamelCasePlugin,
  DeduplicateJoinsPlugin,
  ParseJSONResultsPlugin,
  sql,
  WithSchemaPlugin,
} from "kysely";
export type {
  ColumnType,
  Generated,
  Insertable,
  Kysely,
  KyselyPlugin,
  Migration,
  Selectable,
  Transaction,
  Updateable,
} from "kysely";
