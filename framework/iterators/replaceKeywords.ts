/** Gives the HTML that takes the place of `{keyword=value}`. It is not escaped. */
export type KeywordHandler = (value: string) => string | Promise<string>;

/** No part matches a brace, so an attempt ends where the next begins and the time is linear. */
const keywordPattern = /\{([^{}=\s]+)=([^{}\r\n]+)\}/g;

/**
 * Replaces each `{keyword=value}` that has a handler, and leaves all other text as it is.
 * Handlers run side by side, once for each distinct value. Their output is not scanned.
 */
export async function replaceKeywords(
  content: string,
  handlers: Readonly<Record<string, KeywordHandler>>,
): Promise<string> {
  /** Text as it stands, or an index into `outputs`. */
  const parts: (string | number)[] = [];
  const outputs: (string | Promise<string>)[] = [];
  const indexes = new Map<string, number>();
  let end = 0;
  for (const { 0: text, 1: keyword = "", 2: value = "", index } of content.matchAll(
    keywordPattern,
  )) {
    const handler = Object.hasOwn(handlers, keyword) ? handlers[keyword] : undefined;
    if (!handler) continue;
    if (!indexes.has(text)) indexes.set(text, outputs.push(start(handler, value)) - 1);
    parts.push(content.slice(end, index), indexes.get(text)!);
    end = index + text.length;
  }
  parts.push(content.slice(end));
  const html = await Promise.all(outputs);
  return parts.map((part) => (typeof part === "string" ? part : html[part])).join("");
}

/** A throw must not skip `Promise.all`, or an earlier handler's failure would go unhandled. */
function start(handler: KeywordHandler, value: string): string | Promise<string> {
  try {
    return handler(value);
  } catch (error) {
    return Promise.reject(error);
  }
}
