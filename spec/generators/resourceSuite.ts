import { together, type Site, type Visitor } from "./Site";

const book = { title: "Dune", pages: 412, due: "2030-01-02T03:04" };

/** The generated resources: books have owners, tags are shared, and notes are public. */
export function resourceSuite(site: Site) {
  let ada: Visitor;
  let bob: Visitor;
  beforeAll(async () => {
    [ada, bob] = await Promise.all([
      site.member("ada@example.com"),
      site.member("bob@example.com"),
    ]);
  });
  const add = async (fields = {}, visitor = ada) =>
    (await visitor.post("/books/new", { ...book, ...fields })).location;
  const titlesIn = async (visitor: Visitor, query: string) =>
    [...(await visitor.get(`/books?${query}`)).text.matchAll(/href="\/books\/\d+">(.*?)</g)].map(
      (match) => match[1],
    );

  test("each type of field comes back as it was typed, as text", async () => {
    const typed = {
      title: '<b>"Süß"</b> 🙂',
      pages: -2147483648,
      published: "0999-12-31",
      lent: "on",
      price: "999999999999.99",
      notes: "\r\n  two\r\nlines €".padEnd(20_000, "€"),
    };
    const path = await add(typed);
    const { text } = await ada.get(path);
    expect([...text.matchAll(/<dd>(.*?)<\/dd>/gs)].map((match) => match[1])).toEqual([
      "&lt;b&gt;&#34;Süß&#34;&lt;/b&gt; 🙂",
      ...["-2147483648", "0999-12-31", "Yes", "999999999999.99", "2030-01-02 03:04 UTC"],
      typed.notes,
    ]);
    expect((await ada.get(`${path}/edit`)).text).toContain('value="2030-01-02T03:04"');

    await ada.post(`${path}/edit`, { ...book, published: "", price: "", notes: "", revision: 1 });
    expect((await ada.get(path)).text.match(/<dd>–</g)).toHaveLength(3);
  });

  test.each([
    { title: " " },
    { title: "x".repeat(256) },
    { pages: "" },
    { pages: "1.5" },
    { pages: 2147483648 },
    { price: "0.001" },
    { price: "1e12" },
    { published: "2030-02-30" },
    { due: "" },
    { due: "2030-01-02" },
  ])("the bad value %# is an error at its field", async (fields) => {
    const { status, text } = await ada.post("/books/new", { ...book, ...fields });
    expect(status).toBe(422);
    expect(text).toMatch(new RegExp(`id="${Object.keys(fields)[0]}-notes">\\s*<p class="problem"`));
  });

  test("a form that is sent many times at once is stored once, and other values again", async () => {
    const fields = { title: "Twice", formId: "one form" };
    const paths = await Promise.all(Array.from({ length: 8 }, () => add(fields)));
    expect(new Set(paths)).toEqual(new Set([expect.stringMatching(/^\/books\/\d+$/)]));
    await add({ ...fields, pages: 1 });
    expect(await titlesIn(ada, "q=twice")).toHaveLength(2);
  });

  test("of edits of one revision one is stored, and the others keep what was typed", async () => {
    const path = `${await add()}/edit`;
    const edit = (title: string, revision = 1) =>
      ada.post(path, { ...book, title, price: "0.10", lent: "on", revision });
    expect(await together(6, (i) => edit(`Edit ${i}`))).toEqual({ 303: 1, 409: 5 });
    const { text } = await edit("Mine");
    expect(text).toMatch(/<dd>Edit \d<[^]*name="revision" value="2"[^]*value="Mine"/);
    expect(await together(4, () => edit("Mine", 2))).toEqual({ 303: 4 });
    expect((await edit("MINE", 2)).status).toBe(409);
  });

  test("a row is its maker's alone, unless the resource is shared or was public", async () => {
    const path = await add({ title: "Private", owner_id: 0 });
    for (const page of [path, `${path}/edit`, `${path}/delete`]) {
      expect((await bob.get(page)).status).toBe(404);
    }
    expect((await bob.post(`${path}/edit`, { ...book, revision: 1 })).status).toBe(404);
    expect((await bob.post(`${path}/delete`)).status).toBe(404);
    expect([await titlesIn(bob, "q=private"), await titlesIn(ada, "q=private")]).toEqual([
      [],
      ["Private"],
    ]);

    const tag = (await ada.post("/tags/new", { name: "ours" })).location;
    expect((await bob.post(`${tag}/edit`, { name: "also mine", revision: 1 })).location).toBe(tag);
    expect((await site.visitor().get(tag)).location).toMatch(/^\/sign-in/);
    expect((await site.visitor().get("/notes")).status).toBe(200);
  });

  test("a constraint that was added later is an error at its field, or at the question", async () => {
    await site.db.schema.createIndex("tags_name").unique().on("tags").column("name").execute();
    await site.db.schema
      .createTable("uses")
      .addColumn("tag_id", "integer")
      .addForeignKeyConstraint("uses_tag", ["tag_id"], "tags", ["id"])
      .execute();
    const one = (await ada.post("/tags/new", { name: "one" })).location;
    const two = (await ada.post("/tags/new", { name: "two" })).location;
    for (const path of ["/tags/new", `${two}/edit`]) {
      const { status, text } = await ada.post(path, { name: "one", revision: 1 });
      expect([status, /id="name-notes">\s*<p class="problem">This is taken/.test(text)]).toEqual([
        422,
        true,
      ]);
    }
    await site.db
      .insertInto("uses")
      .values({ tag_id: Number(one.split("/")[2]) })
      .execute();
    expect((await ada.post(`${one}/delete`)).text).toContain("cannot be deleted");
    expect((await ada.post(`${two}/delete`)).location).toBe("/tags");
  });

  test("a search takes words as text in any case, and an odd query is no error", async () => {
    const eve = await site.member("eve@example.com");
    for (const title of ["banana 100%", "Cherry", "Äpfel a_b", "apple"]) await add({ title }, eve);
    const search = (q: string) => titlesIn(eve, `q=${encodeURIComponent(q)}`);
    expect(await search("%")).toEqual(["banana 100%"]);
    expect(await search("_")).toEqual(["Äpfel a_b"]);
    expect(await search(" A_B  äpfel ")).toEqual(["Äpfel a_b"]);
    expect(await search("' or 1=1 -- \\")).toEqual([]);
    expect(await search("word ".repeat(2000))).toEqual([]);
    const sorted = await titlesIn(eve, "sort=title&order=asc");
    expect(sorted.filter((title) => title !== "Äpfel a_b")).toEqual([
      "apple",
      "banana 100%",
      "Cherry",
    ]);
    for (const query of [
      "sort=owner_id&order=up",
      "page=0",
      "page=x",
      "page=99999999999",
      "q[a]=1",
    ]) {
      expect(await titlesIn(eve, query)).toHaveLength(4);
    }
    expect(await titlesIn(eve, "q=cherry&page=x")).toEqual(["Cherry"]);
  });
}
