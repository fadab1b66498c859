import { MemoryStore } from "express-session";
import type { RequestHelper, Settings } from "qframe";
import { startProbe } from "../request/probe";

// What releases have written. Every later one must read it, so add samples and change none.
const secret = "the secret that sealed the stored sample";
const writtenAt = Date.UTC(2026, 11, 24);
const user = { name: "Åsa", roles: ["editor"] };
const sealed =
  "Fe26.2**93e03b2dce8593303767262f51c2bd67ff6b9a22d3c24477fd0715b7b91f0a7a*6KbuNa4UMdJKgNyYnRa3-w*MHO2ejlXObs0f4EP9XO9J6Uw1SeP_Pk1Z760Vv540IO5AMcibQguoV8eYcp_YJG3Iy688Bq9jTBssUtJFVmgkDbs_ex-cMX47KgcH85rSVJaNo5XWn2KzyI4r_fGwA0eMqZ5E51PyCBH8WOZG3IFWCzRSYJZepN2w87DhqKNkA4**c7ef2d701d41b87ce251d6e0d3cf93ddcda89ffa347915aef6bc116850313890*eGdfMgREkuz85EDexRS_tFUZi8Y3AM3ghtQTj5woYyw";
const sealedByGcm =
  "q2.JF_nBTRvXcPjFdDLE9fRGlltsxENIOjT4EdZDGfnYlqnjxo-fGF8-i0drAfYxcAikLoT5doVMWF9g9b-C-iHUc0shzhDHUB5YISPA1k1CzhtyGBggNTbNFqyKrk8nmoPop7OdKUgdGpMNrVAPqyTxcrvtw";
const id = "5d41402abc4b2a76b9719d911017c5925d41402abc4b2a76";
const stored = `{"cookie":{"expires":"2027-01-07T00:00:00.000Z","maxAge":1209600000,"originalMaxAge":1209600000},"data":{"user":{"name":"Åsa","roles":["editor"]}},"at":${writtenAt}}`;

beforeEach(() => jest.spyOn(Date, "now").mockReturnValue(writtenAt + 1000));
afterEach(() => jest.restoreAllMocks());

async function userOf(token: string, session: Settings["session"]) {
  const probe = await startProbe({ settings: { session } });
  const look = async (request: RequestHelper) => (await request.getSession()).get("user");
  return (await probe(look, "/", { headers: { cookie: `qframe=${token}` } })).value;
}

test("a sealed cookie of the first release opens", async () => {
  expect(await userOf(sealed, { secret })).toEqual(user);
});

test("a sealed cookie of release 0.2 opens", async () => {
  expect(await userOf(sealedByGcm, { secret })).toEqual(user);
});

test("a cookie of the first release is left as it is until it changes, so an old server can read it", async () => {
  const probe = await startProbe({ settings: { session: { secret } } });
  const cookieAfter = async (change: object) => {
    const use = async (request: RequestHelper) =>
      (await request.getSession()).set("user", { ...user, ...change });
    const { headers } = await probe(use, "/", { headers: { cookie: `qframe=${sealed}` } });
    return headers.get("set-cookie");
  };
  expect(await cookieAfter({})).toBeNull();
  expect(await cookieAfter({ name: "Bo" })).toMatch(/^qframe=q2\./);
});

test("a session that the first release put in a store opens", async () => {
  const store = new MemoryStore();
  store.set(id, JSON.parse(stored));
  expect(await userOf(id, { store })).toEqual(user);
});
