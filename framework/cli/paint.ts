const styles = { bold: "1", dim: "2", red: "31", green: "32", yellow: "33" };

/** Whether standard output takes colour. A pipe does not, unless `FORCE_COLOR` says so. */
export function hasColour(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR !== undefined) return !/^(0|false)$/.test(FORCE_COLOR);
  return process.stdout.isTTY === true && TERM !== "dumb";
}

/** Text in a style, where standard output takes colour. */
export function paint(style: keyof typeof styles, text: string): string {
  return hasColour() ? `\x1b[${styles[style]}m${text}\x1b[0m` : text;
}
