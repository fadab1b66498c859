import { didYouMean, QframeError } from "../errors";
import type { RequestState } from "../request/RequestState";

/** `asset(path)` in a view: the URL of a public file, with a hash of its content. */
export function assetUrl({ app, basePath }: RequestState, path: string): string {
  const [, name = "", query, fragment = ""] = /^\/*([^?#]*)(?:\?([^#]*))?(#.*)?$/s.exec(path)!;
  const segments = name.split("/");
  const hash = app.files.hashOf(segments, app.dev);
  if (hash === undefined) {
    const hint = didYouMean(name, app.files.paths) || " The path starts at that folder.";
    throw new QframeError(
      "QF_NO_URL",
      `asset("${path}") names no file that the public folder serves.${hint}`,
    );
  }
  const file = segments.map(encodeURIComponent).join("/");
  return `${basePath}/${file}?${query ? `${query}&` : ""}v=${hash}${fragment}`;
}
