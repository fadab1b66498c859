import { unescape } from "node:querystring";
import type { RequestHelper } from "qframe";
import { replaceKeywords } from "qframe/iterators";
import { PageFacade } from "../../facade/PageFacade";
import { faultOfPath, normalisePath } from "../../facade/pagePaths";

/** The names in a page's `{list=name}` keywords. */
export async function listsIn(html: string): Promise<string[]> {
  const names = new Set<string>();
  await replaceKeywords(html, { list: (name) => (names.add(name.trim()), "") });
  return [...names];
}

/** The paths of the pages that the HTML at `path` links to, whether or not they exist. */
export function linksIn(request: RequestHelper, html: string, path: string): string[] {
  const root = request.url("/");
  const here = `http://${request.getHeader("host") ?? "localhost"}${root}${path.slice(1)}`;
  const paths = [...html.matchAll(/\shref\s*=\s*["']?([^\s"'>]+)/gi)].flatMap(([, href = ""]) => {
    if (!URL.canParse(href, here)) return [];
    const { host, pathname } = new URL(href, here);
    if (host !== new URL(here).host || !pathname.startsWith(root)) return [];
    return normalisePath(unescape(pathname.slice(root.length)));
  });
  // What cannot be a page's path is a route or a file.
  return [...new Set(paths)].filter((each) => !faultOfPath(each));
}

/** The paths of the pages that show this iterator. */
export async function pagesShowing(request: RequestHelper, list: string): Promise<string[]> {
  const paths = [];
  for (const { path, content } of await request.getService(PageFacade).getPages()) {
    if ((await listsIn(content)).includes(list)) paths.push(path);
  }
  return paths;
}

/** The paths of the other pages that link to this one. */
export async function pagesLinkingTo(request: RequestHelper, target: string): Promise<string[]> {
  return (await request.getService(PageFacade).getPages())
    .filter(
      ({ path, content }) => path !== target && linksIn(request, content, path).includes(target),
    )
    .map(({ path }) => path);
}
