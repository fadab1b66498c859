/** A warning for each `$column` outside a template's block, where it prints as it is written. */
export function strayColumns(template: string): string[] {
  const outside = template.replace(/\{BEGIN\}[^]*\{END\}/, " ").replaceAll("$$", " ");
  const columns = new Set(outside.match(/\$[\p{L}_][\p{L}\p{M}\p{N}_]*|\$\{[^{}\n]+\}/gu));
  return [...columns].map(
    (each) => `${each} is outside {BEGIN} and {END}, so it prints as written.`,
  );
}
