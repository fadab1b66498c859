/**
 * The flags of a script, by name: `--days 30` and `--days=30` give text, and a bare flag is true.
 * They are not declared anywhere, so whatever follows a flag and is no flag itself is its value.
 */
export function readFlags(
  args: readonly string[],
  fail: (message: string) => never,
): Record<string, (string | true)[]> {
  const flags = Object.create(null) as Record<string, (string | true)[]>;
  const rest = args.filter((arg) => arg !== "--");
  while (rest.length > 0) {
    const arg = rest.shift()!;
    const [, name, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
    if (name === undefined) {
      fail(`"${arg}" belongs to no flag. Write each value after its name, as in --days 30.`);
    }
    const value = attached ?? (rest[0]?.startsWith("--") === false ? rest.shift()! : true);
    (flags[name] ??= []).push(value);
  }
  return flags;
}
