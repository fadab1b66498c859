import { runInThisContext } from "node:vm";

/** Jest gives a spec a copy of the environment, and only the real one moves the clock. */
const { env } = runInThisContext("process") as NodeJS.Process;
const original = env.TZ;

afterEach(() => {
  if (original === undefined) delete env.TZ;
  else env.TZ = original;
});

/** Puts the process in a time zone until the test ends. */
export function useTimeZone(zone: string) {
  env.TZ = zone;
  const inUse = (timeZone?: string) => new Date(2e12).toLocaleString("en", { timeZone });
  if (inUse() !== inUse(zone)) throw new Error(`The process did not move to ${zone}`);
}
