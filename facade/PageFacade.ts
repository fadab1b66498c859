import { isDeepStrictEqual } from "node:util";
import { transaction, type Kysely, type Selectable } from "qframe/database";
import { ancestorsOf, faultOfPath, isBelow } from "./pagePaths";
import { checkRevision } from "./revisions";
import type { Tables } from "./Tables";

/** A stored page. Its content is HTML with keywords. */
export interface Page {
  id: number;
  path: string;
  title: string;
  content: string;
  signedInOnly: boolean;
}

/** What `setPage` stores, with a normalised path. With an `id` it replaces that page. */
export interface PageInput extends Omit<Page, "id"> {
  id?: number;
  /** What the form was opened at. If the page has been edited since, `EditConflict` is thrown. */
  revision?: string;
  /** Allows a move that takes the page out from under a hidden one. */
  publish?: boolean;
}

/** A page's place in the hierarchy. */
export interface PageEntry {
  id: number;
  path: string;
  title: string;
  /** How many pages are above it. */
  depth: number;
  /** Whether it, or a page above it, is for signed-in visitors only. */
  hidden: boolean;
}

/** The fault of an `id` that no page has. */
export const pageWasDeleted = "Someone has deleted this page. Save it again to keep your text.";

/** The fault of a move that would show a hidden page, without `publish`. */
export const wouldBePublic =
  "At the new address, everybody could see this page and those below it. Tick one of these boxes.";

/** The `pages` table, in which every page but those at the top has a parent. */
export class PageFacade {
  constructor(private readonly db: Kysely<Tables>) {}

  async getPage(id: number): Promise<Page | undefined> {
    const query = this.db.selectFrom("pages").selectAll().where("id", "=", id);
    const row = await query.executeTakeFirst();
    return row && toPage(row);
  }

  /** All pages with their content, by path. */
  async getPages(): Promise<Page[]> {
    return (await this.db.selectFrom("pages").selectAll().orderBy("path").execute()).map(toPage);
  }

  /** The path of this page's parent, if that is hidden and so hides this one. */
  async getHiddenParent(id: number | undefined): Promise<string | undefined> {
    const outline = await this.getOutline();
    const page = outline.find((entry) => entry.id === id);
    return page && hiddenParentOf(page.path, outline);
  }

  /** The pages that exist on the way to a normalised path, from the top, and the one at it. */
  async getTrail(path: string): Promise<Page[]> {
    if (faultOfPath(path)) return [];
    const paths = [...ancestorsOf(path), path];
    const query = this.db.selectFrom("pages").selectAll().where("path", "in", paths);
    return (await query.orderBy("path").execute()).map(toPage);
  }

  /** All pages, each followed by those below it. */
  async getOutline(): Promise<PageEntry[]> {
    const query = this.db.selectFrom("pages").select(["id", "path", "title", "signed_in_only"]);
    const rows = await query.execute();
    const closed = new Set(rows.filter((row) => row.signed_in_only).map((row) => row.path));
    const entries = rows.map(({ id, path, title }) => {
      const above = ancestorsOf(path);
      const hidden = [...above, path].some((each) => closed.has(each));
      return { id, path, title, depth: above.length, hidden };
    });
    // A space sorts before all that a path can hold, so /a/b comes before /a-b.
    const key = (entry: PageEntry) => entry.path.replaceAll("/", " ");
    return entries.sort((a, b) => (key(a) < key(b) ? -1 : 1));
  }

  /** Why the page cannot be at its path, in words for its editor. */
  async findFault(page: PageInput): Promise<string | undefined> {
    return faultOfPlace(page, await this.getOutline());
  }

  /** Stores a page and moves those below it along, or resolves to what `findFault` says. */
  setPage(page: PageInput): Promise<string | undefined> {
    const { db } = this;
    return this.change(async (outline) => {
      const id = page.id ?? outline.find((entry) => entry.path === page.path)?.id;
      const stored = id === undefined ? undefined : await this.getPage(id);
      // The second half of a double click finds what the first has added or changed.
      if (stored && isDeepStrictEqual(fieldsOfPage(stored), fieldsOfPage(page))) return undefined;
      if (stored && page.id !== undefined) {
        checkRevision(page.revision, fieldsOfPage(stored), fieldsOfPage(page));
      }
      const fault = faultOfPlace(page, outline);
      if (fault) return fault;
      const { path, title, content } = page;
      const values = { path, title, content, signed_in_only: page.signedInOnly };
      if (page.id === undefined) await db.insertInto("pages").values(values).execute();
      else await db.updateTable("pages").set(values).where("id", "=", page.id).execute();
      for (const moved of movedWith(page, outline)) {
        await db
          .updateTable("pages")
          .set({ path: moved.path })
          .where("id", "=", moved.id)
          .execute();
      }
      return undefined;
    });
  }

  /** Deletes a page unless there are pages below it, and resolves to whether it is gone. */
  deletePage(id: number): Promise<boolean> {
    const { db } = this;
    return this.change(async (outline) => {
      const page = outline.find((entry) => entry.id === id);
      if (page && outline.some((entry) => isBelow(entry.path, page.path))) return false;
      await db.deleteFrom("pages").where("id", "=", id).execute();
      return true;
    });
  }

  /** One editor at a time, in any process, or a parent could go while its child is added. */
  private change<T>(work: (outline: PageEntry[]) => Promise<T>): Promise<T> {
    return transaction(this.db, async () => {
      // A write that changes nothing is the way to lock a table that both engines have.
      // qframe-ignore missing-where: every row is meant
      await this.db
        .updateTable("pages")
        .set((row) => ({ title: row.ref("title") }))
        .execute();
      return work(await this.getOutline());
    });
  }
}

/** What the form edits. */
export function fieldsOfPage({ title, path, content, signedInOnly }: PageInput): Omit<Page, "id"> {
  return { title, path, content, signedInOnly };
}

function toPage({ signed_in_only, ...row }: Selectable<Tables["pages"]>): Page {
  return { ...row, signedInOnly: Boolean(signed_in_only) };
}

function faultOfPlace(page: PageInput, outline: PageEntry[]): string | undefined {
  const { id, path } = page;
  const stored = outline.find((entry) => entry.id === id);
  const fault = faultOfPath(path);
  if (fault) return fault;
  if (id !== undefined && !stored) return pageWasDeleted;
  if (outline.some((entry) => entry.path === path && entry !== stored)) {
    return "Another page has this address.";
  }
  if (stored && isBelow(path, stored.path)) return "A page cannot move below itself.";
  const parent = ancestorsOf(path).at(-1);
  if (parent && !outline.some((entry) => entry.path === parent)) {
    return `There is no page at ${parent}. Add that one first.`;
  }
  if (movedWith(page, outline).some((moved) => faultOfPath(moved.path))) {
    return "A page below this one would get too long an address.";
  }
  const wasHidden = stored && hiddenParentOf(stored.path, outline);
  const isHidden = page.signedInOnly || hiddenParentOf(path, outline);
  return wasHidden && !isHidden && !page.publish ? wouldBePublic : undefined;
}

function hiddenParentOf(path: string, outline: PageEntry[]): string | undefined {
  const parent = ancestorsOf(path).at(-1);
  return outline.find((entry) => entry.path === parent && entry.hidden)?.path;
}

/** The pages below one that moves, with their new paths. */
function movedWith({ id, path }: PageInput, outline: PageEntry[]): { id: number; path: string }[] {
  const from = outline.find((entry) => entry.id === id)?.path;
  if (from === undefined || from === path) return [];
  return outline
    .filter((entry) => isBelow(entry.path, from))
    .map((entry) => ({ id: entry.id, path: path + entry.path.slice(from.length) }));
}
