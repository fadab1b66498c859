import { types } from "node:util";

/** What both drivers store in the same way. */
export type Parameter = string | number | bigint | Buffer | null;

/**
 * A query's parameter as it is sent. Left to themselves the drivers disagree: one refuses a boolean
 * and writes 5 as "5.0", and the other spreads an array or an object into the SQL.
 */
export function toParameter(value: unknown): Parameter {
  if (typeof value === "string" || typeof value === "bigint") return value;
  if (value === null || value === undefined) return null;
  if (typeof value === "boolean" || Number.isSafeInteger(value)) return BigInt(value as number);
  if (Number.isFinite(value)) return value as number;
  if (types.isDate(value) && !Number.isNaN(value.getTime())) {
    return value
      .toISOString()
      .replace("T", " ")
      .replace(/(\.000)?Z$/, "");
  }
  if (types.isUint8Array(value)) return Buffer.from(value.buffer, value.byteOffset, value.length);
  const kind =
    typeof value === "number" || types.isDate(value)
      ? String(value)
      : Object.prototype.toString.call(value);
  throw new TypeError(
    `A query's parameter is ${kind}. Pass text, a finite number, a bigint, a boolean, a Date, ` +
      "bytes or null; use JSON.stringify to store an object, and sql.join for a list.",
  );
}

/** An integer as it is read: a number, unless that would change it. */
export function toInteger(value: bigint | string): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : BigInt(value);
}
