import type { FieldPacket } from "mysql2";
import { toInteger } from "../values";

/** The protocol's BIGINT and DECIMAL. The SUM of integers is a DECIMAL here, an integer on SQLite. */
const textualNumbers = [0x08, 0xf6];

/** Turns whole numbers that came as text into integers. A `typeCast` would slow every other cell. */
export function readIntegers(
  rows: unknown,
  columns: readonly (FieldPacket | FieldPacket[])[] = [],
): void {
  for (const [i, column] of columns.entries()) {
    // A procedure gives several results, each with its own columns.
    if (Array.isArray(column)) readIntegers((rows as unknown[])[i], column);
    else if (column && textualNumbers.includes(column.columnType!)) {
      const { name } = column;
      // Of two columns with one name, a row holds the last.
      if ((columns as FieldPacket[]).findLast((other) => other.name === name) !== column) continue;
      for (const row of rows as Record<string, unknown>[]) {
        const text = row[name];
        if (typeof text === "string" && !text.includes(".")) row[name] = toInteger(text);
      }
    }
  }
}
