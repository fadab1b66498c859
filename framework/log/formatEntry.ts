import { hostname } from "node:os";
import { messageOf } from "../errors";

/** pino's numbers. With its names for the fields too, tools that read its logs read these. */
const levels = { debug: 20, info: 30, warn: 40, error: 50 };

export type Level = keyof typeof levels;

let host: string | undefined;

/** One line of JSON, with its line break. The details must hold no cycle. */
export function formatEntry(level: Level, details: object, msg: string | undefined): string {
  const head = { level: levels[level], time: Date.now(), pid: process.pid };
  // The head is spread twice, so that it comes first and no detail can replace it.
  const entry = { ...head, hostname: (host ??= hostname()), ...details, ...head, msg };
  return `${JSON.stringify(entry, toJson)}\n`;
}

function toJson(_: string, value: unknown): unknown {
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  if (!(value instanceof Error)) return value;
  const chain = [value];
  for (let { cause } = value; cause instanceof Error; { cause } = cause) chain.push(cause);
  return {
    type: value.constructor.name,
    ...value,
    message: chain.map(messageOf).join(": "),
    stack: chain.map(({ stack }) => stack).join("\ncaused by: "),
  };
}
