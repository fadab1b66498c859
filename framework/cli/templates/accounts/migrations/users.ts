import type { Migration } from "qframe/database";

export const createUsers: Migration = {
  up: (db) =>
    db.schema
      .createTable("users")
      .addColumn("id", "integer", (column) => column.primaryKey().autoIncrement())
      .addColumn("email", "varchar(254)", (column) => column.notNull().unique())
      .addColumn("password_hash", "varchar(255)", (column) => column.notNull())
      .addColumn("generation", "integer", (column) => column.notNull().defaultTo(1))
      .addColumn("confirmed", "boolean", (column) => column.notNull().defaultTo(0))
      .addColumn("admin", "boolean", (column) => column.notNull().defaultTo(0))
      .execute(),
  down: (db) => db.schema.dropTable("users").execute(),
};

export const createUserTokens: Migration = {
  up: (db) =>
    db.schema
      .createTable("user_tokens")
      .addColumn("hash", "char(64)", (column) => column.notNull().primaryKey())
      .addColumn("user_id", "integer", (column) => column.notNull())
      .addColumn("purpose", "varchar(16)", (column) => column.notNull())
      .addColumn("recipient", "varchar(254)", (column) => column.notNull())
      .addColumn("generation", "integer", (column) => column.notNull())
      .addColumn("expires_at", "bigint", (column) => column.notNull())
      // This is the index that finds a user's tokens.
      .addUniqueConstraint("user_tokens_by_user", ["user_id", "hash"])
      .addForeignKeyConstraint("user_tokens_user", ["user_id"], "users", ["id"], (key) =>
        key.onDelete("cascade"),
      )
      .execute(),
  down: (db) => db.schema.dropTable("user_tokens").execute(),
};

export const createThrottles: Migration = {
  up: (db) =>
    db.schema
      .createTable("throttles")
      .addColumn("id", "char(64)", (column) => column.notNull().primaryKey())
      .addColumn("attempts", "integer", (column) => column.notNull())
      .addColumn("expires_at", "bigint", (column) => column.notNull())
      // This is the index that finds the rows which have expired.
      .addUniqueConstraint("throttles_by_expiry", ["expires_at", "id"])
      .execute(),
  down: (db) => db.schema.dropTable("throttles").execute(),
};
