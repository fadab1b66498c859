/** Gives the HTML that takes the place of `{keyword=value}`. It is not escaped. */
export type KeywordHandler = (value: string) => string | Promise<string>;

/** No part matches a brace, so an attempt ends where the next begins and the time is linear. */
const KEYWORD = /\{([^{}=\s]+)=([^{}\r\n]+)\}/g;

/**
 * Replaces each `{keyword=value}` that has a handler, and leaves all other text as it is.
 * Handlers run side by side, once for each distinct value. Their output is not scanned.
 */
export async function replaceKeywords(
  content: string,
  handlers: Readonly<Record<string, KeywordHandler>>,
): Promise<string> {
  const parts: string[] = [];
  const uses = new Map<string, { handler: KeywordHandler; value: string; places: number[] }>();
  let end = 0;
  for (const { 0: text, 1: keyword = "", 2: value = "", index } of content.matchAll(KEYWORD)) {
    const handler = Object.hasOwn(handlers, keyword) ? handlers[keyword] : undefined;
    if (!handler) continue;
    if (!uses.has(text)) uses.set(text, { handler, value, places: [] });
    parts.push(content.slice(end, index), "");
    uses.get(text)!.places.push(parts.length - 1);
    end = index + text.length;
  }
  await Promise.all(
    Array.from(uses.values(), async ({ handler, value, places }) => {
      const output = await handler(value);
      for (const place of places) parts[place] = output;
    }),
  );
  return parts.join("") + content.slice(end);
}
