export { openDatabase, type DatabaseOptions } from "./openDatabase";
export { sql } from "kysely";
export type {
  ColumnType,
  Generated,
  Insertable,
  Kysely,
  Migration,
  Selectable,
  Transaction,
  Updateable,
} from "kysely";
