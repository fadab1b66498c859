import { openDatabase, type Kysely } from "qframe/database";
import { PageFacade } from "../../facade/PageFacade";
import type { Tables } from "../../facade/Tables";
import { migrations } from "../../migrations";
import { describeEachEngine } from "../support/mariadb";

describeEachEngine("PageFacade", (engine) => {
  let dbs: Kysely<Tables>[];
  let pages: PageFacade;
  /** As in another process. */
  let other: PageFacade;
  const page = (path: string, id?: number) => ({
    id,
    path,
    title: "🙂",
    content: "",
    signedInOnly: false,
  });
  const paths = async () => (await pages.getOutline()).map((entry) => entry.path);
  const idOf = async (path: string) => (await pages.getTrail(path)).at(-1)!.id;
  const move = async (from: string, to: string) => pages.setPage(page(to, await idOf(from)));
  async function add(...all: string[]) {
    for (const path of all) expect(await pages.setPage(page(path))).toBeUndefined();
  }

  beforeEach(async () => {
    const dsn = await engine.createDatabase();
    dbs = [await openDatabase(dsn, { migrations }), await openDatabase(dsn)];
    [pages, other] = dbs.map((db) => new PageFacade(db)) as [PageFacade, PageFacade];
    await dbs[0]!.deleteFrom("pages").execute();
  });
  afterEach(() => Promise.all(dbs.map((db) => db.destroy())));

  test("moves all that is below a page, and no page whose path only begins alike", async () => {
    await add("/a_", "/a_/b", "/a_/b/c", "/a_-z", "/ax", "/ax/b");
    expect(await paths()).toEqual(["/a_", "/a_/b", "/a_/b/c", "/a_-z", "/ax", "/ax/b"]);
    expect(await move("/a_", "/ax/é")).toBeUndefined();
    expect(await paths()).toEqual(["/a_-z", "/ax", "/ax/b", "/ax/é", "/ax/é/b", "/ax/é/b/c"]);
  });

  test("refuses a move that would break the hierarchy, and changes nothing", async () => {
    await add("/a", "/a/b", "/c");
    expect(await move("/a", "/a/b/a")).toContain("below itself");
    expect(await move("/a", "/c")).toContain("Another page");
    expect(await move("/a", "/d/a")).toContain("no page at /d");
    expect(await move("/a", "/tasks")).toContain("The site itself");
    expect(await move("/a", `/${"x".repeat(253)}`)).toContain("too long");
    expect(await paths()).toEqual(["/a", "/a/b", "/c"]);
  });

  test("tells paths apart by their accents", async () => {
    await add("/cafe", "/café");
    expect(await pages.getTrail("/café")).toMatchObject([{ path: "/café", title: "🙂" }]);
  });

  test("orphans no page when its parent is deleted at the same moment", async () => {
    await add("/home");
    for (let n = 0; n < 15; n++) {
      await add(`/p${n}`);
      const id = await idOf(`/p${n}`);
      const [fault, deleted] = await Promise.all([
        pages.setPage(page(`/p${n}/child`)),
        other.deletePage(id),
      ]);
      expect(fault !== undefined).toBe(deleted);
    }
  });
});
