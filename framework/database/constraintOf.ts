import { codeOf, messageOf } from "../errors";

/** A constraint that a write would have broken. */
export interface Constraint {
  /** A primary key counts as `"unique"`. */
  kind: "unique" | "foreign-key" | "not-null" | "check";
  /** As the database names them. It is empty where the engine does not say. */
  columns: string[];
}

/** MySQL's error names only the key. The engine looks its columns up, and leaves them here. */
export const columnsOfKey = new WeakMap<object, string[]>();

const sqliteKinds: Record<string, Constraint["kind"]> = {
  UNIQUE: "unique",
  "FOREIGN KEY": "foreign-key",
  "NOT NULL": "not-null",
  CHECK: "check",
};

/** The constraint that a query's error is about, alike on every engine, or nothing for any other. */
export function constraintOf(error: unknown): Constraint | undefined {
  if (String(codeOf(error)).startsWith("SQLITE_CONSTRAINT")) return ofSqlite(messageOf(error));
  const { errno, sqlMessage } = Object(error) as { errno?: number; sqlMessage?: unknown };
  return typeof sqlMessage === "string" ? ofMysql(error as object, errno, sqlMessage) : undefined;
}

/** SQLite says "UNIQUE constraint failed: users.org, users.email". */
function ofSqlite(message: string): Constraint | undefined {
  const [, name = "", subject = ""] =
    /^([A-Z ]+) constraint failed(?:: (.*))?/s.exec(message) ?? [];
  const kind = sqliteKinds[name];
  if (!kind) return undefined;
  // A check is given as its expression, and an index on an expression by its name.
  if (kind === "check" || subject === "" || subject.startsWith("index '"))
    return { kind, columns: [] };
  const table = subject.slice(0, subject.indexOf(".") + 1);
  return { kind, columns: subject.slice(table.length).split(`, ${table}`) };
}

/** By number, since MySQL and MariaDB give some numbers different names. */
function ofMysql(
  error: object,
  errno: number | undefined,
  message: string,
): Constraint | undefined {
  switch (errno) {
    case 1062:
    case 1586:
      return { kind: "unique", columns: [...(columnsOfKey.get(error) ?? [])] };
    case 1216:
    case 1217:
    case 1451:
    case 1452:
      return {
        kind: "foreign-key",
        columns: /FOREIGN KEY \(`(.*?)`\)/.exec(message)?.[1]?.split("`, `") ?? [],
      };
    case 1048:
    case 1364:
      return { kind: "not-null", columns: /'(.*?)' /s.exec(message)?.slice(1) ?? [] };
    case 3819:
      return { kind: "check", columns: [] };
    case 4025:
      // On MySQL this number is about the size of a file.
      return message.includes("CONSTRAINT") ? { kind: "check", columns: [] } : undefined;
    default:
      return undefined;
  }
}
