/** The value of `--port`, as commander wants it read. */
export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  const { InvalidArgumentError } = require("commander") as typeof import("commander");
  throw new InvalidArgumentError("A port is a number from 0 to 65535.");
}
