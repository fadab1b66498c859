import { scryptSync } from "node:crypto";
import type { Project } from "../cli/project";
import { waitFor } from "../support/programs";
import { password, together, type Site } from "./Site";

/** The generated accounts, as two processes serve them. */
export function accountSuite(site: Site, project: () => Project) {
  const userOf = (email: string) =>
    site.db.selectFrom("users").selectAll().where("email", "=", email).executeTakeFirstOrThrow();
  const signIn = (email: string, typed = password, visitor = site.visitor()) =>
    visitor.post("/sign-in", { email, password: typed });
  async function resetLink(email: string) {
    await site.visitor().post("/forgot-password", { email });
    return site.linkFor(email, "/reset-password");
  }

  test("of registrations of one address at once, in any letter case, one succeeds", async () => {
    const spellings = [
      "race@example.com",
      "Race@Example.com",
      "RACE@EXAMPLE.COM",
      " race@example.com",
    ];
    const register = (i: number) =>
      site.visitor().post("/register", { email: spellings[i]!, password });
    expect(await together(4, register)).toEqual({ 303: 1, 422: 3 });
  });

  test("the guards user, confirmed and admin open in turn", async () => {
    const email = "guards@example.com";
    expect((await site.visitor().get("/?cmd=Staff&x=1")).location).toBe(
      `/sign-in?next=${encodeURIComponent("/?cmd=Staff&x=1")}`,
    );
    const ada = await site.member(email);
    expect(await ada.get("/?cmd=Staff")).toMatchObject({
      status: 403,
      text: expect.stringContaining("Send a new link"),
    });

    const link = await site.linkFor(email, "/account/confirm");
    expect((await (await site.member("other@example.com")).post(link)).status).toBe(410);
    expect((await ada.get(link)).status).toBe(200);
    expect((await userOf(email)).confirmed).toBe(0);
    expect(await together(4, () => ada.post(link))).toEqual({ 303: 1, 410: 3 });
    expect((await ada.get("/?cmd=Staff")).status).toBe(403);

    expect((await ada.post("/?cmd=MakeAdmin", { email })).status).toBe(404);
    const args = ["run", "--dist", "MakeAdmin", "--email", "Guards@example.com"];
    expect(await project().launch(args, site.env).ended).toMatchObject({ code: 0 });
    expect((await ada.get("/?cmd=Staff")).status).toBe(200);
  });

  test("a sign-in leads back within the site only, and ends the browser's earlier one", async () => {
    const fields = { email: "back@example.com", password };
    const ada = await site.member(fields.email);
    const copy = ada.copy();
    expect((await ada.post("/sign-in?next=/books%3Fpage%3D2", fields)).location).toBe(
      "/books?page=2",
    );
    expect(await copy.isSignedIn()).toBe(false);
    expect((await ada.post("/sign-in?next=//elsewhere.example/", fields)).location).toBe("/");
    const referer = "https://shop.example/books/1/edit";
    expect((await site.visitor().post("/books/1/delete", {}, { referer })).location).toBe(
      "/sign-in?next=%2Fbooks%2F1%2Fedit",
    );
  });

  test("a link cannot sign out, and a sign-out ends a copied cookie", async () => {
    const ada = await site.member("out@example.com");
    const copy = ada.copy();
    expect((await ada.get("/account")).headers.get("cache-control")).toContain("no-store");
    await ada.get("/sign-out");
    expect(await copy.isSignedIn()).toBe(true);
    await ada.post("/sign-out");
    expect(await copy.isSignedIn()).toBe(false);
  });

  test("a long pass phrase counts to its last letter, however its accents were typed", async () => {
    const email = "phrase@example.com";
    const phrase = `${"é🔑 ".repeat(100)}end`;
    await site.visitor().post("/register", { email, password: phrase });
    expect((await signIn(email, phrase.normalize("NFD"))).status).toBe(303);
    expect((await signIn(email, `${phrase.slice(0, -1)}D`)).status).toBe(422);
  });

  test("a hash of a lower cost still opens, and is replaced", async () => {
    const email = "cost@example.com";
    const key = scryptSync(password, Buffer.from("00", "hex"), 32, { N: 1024 }).toString("hex");
    const password_hash = `scrypt:1024:8:1:00:${key}`;
    await site.db.insertInto("users").values({ email, password_hash }).execute();
    expect((await signIn(email)).status).toBe(303);
    expect((await userOf(email)).password_hash).toMatch(/^scrypt:2048:8:1:/);
    expect((await signIn(email)).status).toBe(303);
  });

  test("exactly ten guesses at one account get through, from any number of clients", async () => {
    const email = "guessed@example.com";
    await site.member(email);
    expect(await together(25, () => signIn(email, "wrong"))).toEqual({ 422: 10, 429: 15 });
    const refused = await signIn(email);
    expect([refused.status, refused.headers.get("retry-after")]).toEqual([429, "900"]);

    // The owner of the address can always get back in.
    await site.visitor().post(await resetLink(email), { password });
    expect((await signIn(email)).status).toBe(303);
  });

  test("one client is throttled over all accounts, on IPv6 by its network, until the period ends", async () => {
    const forgot = (i: number, ip = `2001:db8::${i + 1}`) =>
      site.visitor(ip).post("/forgot-password", { email: `nobody${i}@example.com` });
    expect(await together(30, forgot)).toEqual({ 303: 20, 429: 10 });
    expect((await forgot(0, "2001:db8:0:1::1")).status).toBe(303);

    const expireAll = () => site.db.updateTable("throttles").set({ expires_at: 1 }).execute();
    await expireAll();
    expect(await together(30, (i) => forgot(i + 30))).toEqual({ 303: 20, 429: 10 });

    await expireAll();
    const expired = site.db.selectFrom("throttles").select("id").where("expires_at", "=", 1);
    const { length } = await expired.execute();
    await forgot(60);
    // The client's own row begins a new period, and the address's new row clears two away.
    expect(await expired.execute()).toHaveLength(length - 3);
  });

  test("registration is throttled", async () => {
    const register = () =>
      site.visitor().post("/register", { email: "many@example.com", password });
    expect(await together(8, register)).toEqual({ 303: 1, 422: 4, 429: 3 });
  });

  test("a request for a reset is answered and throttled alike for an unknown address", async () => {
    await site.member("known@example.com");
    const answers = ["known@example.com", "unknown@example.com"].map(async (email) => {
      const visitor = site.visitor();
      const { location } = await visitor.post("/forgot-password", { email });
      const { text } = await visitor.get(location);
      return [text, await together(6, () => site.visitor().post("/forgot-password", { email }))];
    });
    const [known, unknown] = await Promise.all(answers);
    expect(known).toEqual(unknown);
    expect(known![1]).toEqual({ 303: 4, 429: 2 });
  });

  test("of several uses of reset links at once one counts, and no sign-in survives it", async () => {
    const email = "reset@example.com";
    const ada = await site.member(email);
    const links = [await resetLink(email), await resetLink(email)];
    const intruders = [site.visitor(), site.visitor(), site.visitor()];
    const [tally] = await Promise.all([
      together(4, (i) => site.visitor().post(links[i % 2]!, { password: `${password} ${i}` })),
      ...intruders.map((intruder) => signIn(email, password, intruder)),
    ]);
    expect(tally).toEqual({ 303: 1, 410: 3 });
    for (const visitor of [ada, ...intruders]) expect(await visitor.isSignedIn()).toBe(false);
    expect((await userOf(email)).confirmed).toBe(1);
  });

  test("tokens are stored as hashes, stay out of the log, serve one purpose and expire", async () => {
    const email = "tokens@example.com";
    const ada = await site.member(email);
    const links = [await site.linkFor(email, "/account/confirm"), await resetLink(email)];
    const tokens = links.map((link) => link.split("=")[1]!);
    for (const link of links) expect((await ada.get(link)).status).toBe(200);
    expect((await ada.get(`/reset-password?token=${tokens[0]}`)).status).toBe(410);
    const stored = JSON.stringify(await site.db.selectFrom("user_tokens").selectAll().execute());
    for (const secret of [...tokens, password]) expect(stored + site.log).not.toContain(secret);

    const { id } = await userOf(email);
    const expire = site.db.updateTable("user_tokens").set({ expires_at: Date.now() });
    await expire.where("user_id", "=", id).where("purpose", "!=", "sign-in").execute();
    for (const link of links) expect((await ada.get(link)).status).toBe(410);
    await expire.where("user_id", "=", id).execute();
    expect(await ada.isSignedIn()).toBe(false);
  });

  test("a change of address ends the links that went to the old one, and tells it", async () => {
    const [email, moved] = ["old@example.com", "new@example.com"];
    const ada = await site.member(email);
    const links = [await site.linkFor(email, "/account/confirm"), await resetLink(email)];
    const change = (currentPassword: string) =>
      ada.post("/account/email", { email: moved, currentPassword });
    expect((await change("wrong")).status).toBe(422);
    await change(password);
    await ada.post(await site.linkFor(moved, "/account/confirm"));
    for (const link of links) expect((await ada.get(link)).status).toBe(410);
    expect([(await signIn(email)).status, (await signIn(moved)).status]).toEqual([422, 303]);
    await waitFor("the notice", () =>
      site.mails.find((it) => it.to === email && it.text.includes(moved)),
    );
  });
}
