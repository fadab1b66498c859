/** An offset as an editor finds it: "line 2, column 7". */
export function positionIn(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${[...lines.at(-1)!].length + 1}`;
}
