/** The kinds of value that a field takes. */
export interface Takes {
  /** Any text. */
  readonly text: boolean;
  readonly number: boolean;
  readonly boolean: boolean;
  readonly constants: readonly unknown[];
}

/** The value that a schema gets for text that is not blank. What does not fit stays text. */
export function shapeText(text: string, takes: Takes): string | number | boolean {
  if (takes.text || takes.constants.includes(text)) return text;
  const number = takes.number ? toNumber(text) : undefined;
  return number ?? (takes.boolean ? isTicked(text) : text);
}

/** Whether a checkbox with this value is ticked. A hidden input before it often sends the others. */
export function isTicked(text: string): boolean {
  return !/^(|0|false|off|no)$/i.test(text.trim());
}

/** Decimal notation only, and never a whole number that would lose digits. */
export function toNumber(text: string): number | undefined {
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text.trim())) return undefined;
  const number = Number(text);
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER || (/e/i.test(text) && isFinite(number))
    ? number
    : undefined;
}
