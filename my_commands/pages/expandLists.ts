import type { RequestHelper } from "qframe";
import { DataIterators, replaceKeywords } from "qframe/iterators";

/**
 * A page's HTML with each `{list=name}` filled in. A list that fails leaves the rest standing, and
 * the warnings say why. They are for editors only.
 */
export async function expandLists(
  request: RequestHelper,
  content: string,
): Promise<{ html: string; warnings: string[] }> {
  const iterators = request.getService(DataIterators);
  const warnings: string[] = [];
  async function list(name: string): Promise<string> {
    try {
      const html = await iterators.render(name);
      if (html === "" && !(await iterators.find(name))) warnings.push(noSuchList(name));
      return html;
    } catch (err) {
      request.log.error({ err, list: name }, "A list failed");
      warnings.push(`{list=${name}} cannot be shown. ${(err as Error).message}`);
      return '<p class="hint">This list cannot be shown just now.</p>';
    }
  }
  return { html: await replaceKeywords(content, { list }), warnings };
}

export function noSuchList(name: string): string {
  return `{list=${name}} names no iterator, so it shows nothing.`;
}
