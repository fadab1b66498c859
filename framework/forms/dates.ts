import { types } from "node:util";
import type { Shape } from "./Shape";

/** What `<input type="datetime-local">` or `<input type="time">` sends. Neither names a zone. */
const clockTime = /^(\d{4}-\d\d-\d\dT)?\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/;
/** What `toISOString` writes, and so `url()`. */
const instant = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;

export function isClockTime(text: string): boolean {
  return (text[2] === ":" || text[13] === ":") && clockTime.test(text);
}

/** A date as text in UTC, for the input that fits the shape: `date`, `datetime-local` or `time`. */
export function showDate(date: Date, shape?: Shape): string {
  const full = (date.toJSON() ?? "").replace(/(:00\.000|\.000)?Z$/, "");
  const [day = "", time = ""] = full.split("T");
  const usual = time === "00:00" ? day : full;
  if (!shape || full === "") return usual;
  const cut = [full.slice(0, 19), full.slice(0, 16), day, time, time.slice(0, 8), time.slice(0, 5)];
  const fits = (text: string): boolean => shape.matches(completeTime(text, shape));
  return [usual, full, ...cut, day.slice(0, 7)].find(fits) ?? usual;
}

/**
 * A browser leaves out the zone, and seconds that are zero. This adds what the schema insists on,
 * and the zone also where the validator would otherwise read the time in the server's own.
 */
export function completeTime(text: string, shape: Shape): string {
  if (!isClockTime(text)) return text;
  const [clock = "", fraction = ""] = text.split(".");
  const withSeconds = /:.*:/.test(clock) ? clock : `${clock}:00`;
  const local = [text, fraction ? text : withSeconds, `${withSeconds}.${fraction.padEnd(3, "0")}`];
  const zoned = local.map((one) => `${one}Z`);
  const spellings = shape.converts === "date" ? [...zoned, ...local] : [...local, ...zoned];
  return spellings.find((one) => shape.matches(one)) ?? text;
}

/** The text that a form would have sent for a date that `url()` has written. Other text stays. */
export function respellInstant(text: string, shapeOf: () => Shape): string {
  if (text.length !== 24 || !instant.test(text)) return text;
  const shape = shapeOf();
  if (shape.converts !== "date" && shape.matches(text)) return text;
  const shown = showDate(new Date(text), shape);
  const readBack = new Date(shown.includes("T") ? `${shown}Z` : shown);
  return readBack.toJSON() === text ? shown : text;
}

/** Moves a date that was made of zoneless text in the server's zone to the same time in UTC. */
export function moveToUtc(date: unknown, text: string): void {
  if (types.isDate(date) && date.getTime() === Date.parse(text))
    date.setTime(Date.parse(`${text}Z`));
}
