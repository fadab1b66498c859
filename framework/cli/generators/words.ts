/** The words of `ReadingList`, `reading_list` or `reading-list`, in lower case. */
export function wordsOf(name: string): string[] {
  return name
    .split(/[-_ ]+|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/)
    .filter(Boolean)
    .map((word) => word.toLowerCase());
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
