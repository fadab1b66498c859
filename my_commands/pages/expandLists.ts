import type { RequestHelper } from "qframe";
import { DataIterators, replaceKeywords } from "qframe/iterators";

/** A page's HTML with each `{list=name}` filled in. A list that fails leaves the rest standing. */
export function expandLists(request: RequestHelper, content: string): Promise<string> {
  const iterators = request.getService(DataIterators);
  return replaceKeywords(content, {
    list: (name) =>
      iterators.render(name).catch((err: unknown) => {
        request.log.error({ err, list: name }, "A list failed");
        return '<p class="hint">This list cannot be shown just now.</p>';
      }),
  });
}
