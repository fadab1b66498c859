/** A request's URL, taken apart. */
export interface Address {
  /** The path as sent, base path included. */
  readonly sentPath: string;
  /** The query as sent, with its question mark, or empty. */
  readonly search: string;
  /** The decoded segments after the base path. */
  readonly fileSegments: readonly string[];
  /** The same without a language prefix. */
  readonly segments: readonly string[];
  /** The language that the prefix names. */
  readonly prefix: string | undefined;
  /** Why the path leads nowhere: it cannot be decoded (400), or is outside the base path (404). */
  readonly fault: 400 | 404 | undefined;
}

/** Splits first, then decodes once. `basePath` is encoded, and has no slash at its end. */
export function parseAddress(url: string, basePath: string, languages: readonly string[]): Address {
  const mark = url.indexOf("?");
  const sentPath = mark < 0 ? url : url.slice(0, mark);
  const search = mark < 0 ? "" : url.slice(mark);
  let fileSegments = decodeSegments(sentPath);
  let fault: Address["fault"] = fileSegments ? undefined : 400;
  if (fileSegments && basePath !== "") {
    const base = decodeSegments(basePath) ?? [];
    if (base.some((segment, i) => segment !== fileSegments![i])) fault = 404;
    else fileSegments = fileSegments.slice(base.length);
  }
  fileSegments ??= [];
  const prefix = fault ? undefined : languageNamed(fileSegments[0], languages);
  const segments = prefix ? fileSegments.slice(1) : fileSegments;
  return { sentPath, search, fileSegments, segments, prefix, fault };
}

/** The configured language that a segment names, in any letter case. */
export function languageNamed(
  segment: string | undefined,
  languages: readonly string[],
): string | undefined {
  if (languages.length === 0) return undefined;
  const lower = segment?.toLowerCase();
  return languages.find((language) => language.toLowerCase() === lower);
}

function decodeSegments(path: string): string[] | undefined {
  if (path[0] !== "/") return undefined;
  const segments: string[] = [];
  for (let start = 1, end: number; start < path.length; start = end + 1) {
    end = path.indexOf("/", start);
    if (end < 0) end = path.length;
    segments.push(path.slice(start, end));
  }
  if (!/[%\x80-\xff]/.test(path)) return segments;
  if (path.includes("%00")) return undefined;
  try {
    return segments.map((segment) => decodeURIComponent(escapeBytes(segment)));
  } catch {
    return undefined;
  }
}

/** Some clients send the bytes of non-ASCII text as they are. */
export function escapeBytes(sent: string): string {
  return sent.replace(
    /[\x80-\xff]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/**
 * Percent-encodes what a URL cannot hold, and leaves what is encoded already. The `encodeurl` package
 * will not do: it keeps a backslash, and a browser takes `/\host` for another site.
 */
export function encodeUrl(url: string): string {
  return url.replace(/[^!#-;=?-[\]_a-z~]+|%(?![\da-f]{2})/gi, (run) =>
    encodeURIComponent(run.toWellFormed()),
  );
}
