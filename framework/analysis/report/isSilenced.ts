const directive = /qframe-ignore((?:[ \t,]+[a-z]+(?:-[a-z]+)*)+)/;
const startOfComment = /^\s*(\/\/|\/\*|\*|;|#|<!--|<%[#_]?\s*(\/\/|\/\*|qframe-ignore)|<%#)/;
const textAfterComment = /(%>|-->)\s*\S/;

export function linesOf(text = ""): string[] {
  return text.split(/\r\n|\r|\n/);
}

/** A `qframe-ignore` comment counts for its own line, and for the next if it stands alone. */
export function isSilenced(lines: readonly string[], index: number, code: string): boolean {
  const namesCode = (line = ""): boolean =>
    directive
      .exec(line)?.[1]!
      .split(/[\s,]+/)
      .includes(code) ?? false;
  if (namesCode(lines[index])) return true;
  for (let above = index - 1; startOfComment.test(lines[above] ?? ""); above--) {
    if (namesCode(lines[above])) return !textAfterComment.test(lines[above]!);
  }
  return false;
}
