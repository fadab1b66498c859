import { webcrypto } from "node:crypto";
import { defaults, seal } from "@hapi/iron";
import { Sealer } from "../../framework/session/Sealer";

const [secret, other] = ["s".repeat(32), "o".repeat(32)];
const sealer = new Sealer([secret]);
const value = JSON.parse('{ "name": "Åsa 🎉 \\ud800", "__proto__": 1 }');

afterEach(() => jest.restoreAllMocks());

test("the format is the manual's: Web Crypto opens it with HKDF and AES-GCM", async () => {
  jest.spyOn(Date, "now").mockReturnValue(5000);
  const [version, text] = sealer.seal("session", value, 1000).split(".");
  const bytes = Buffer.from(text, "base64url");
  const { subtle } = webcrypto;
  const key = await subtle.deriveKey(
    {
      name: "HKDF",
      hash: "SHA-256",
      salt: Buffer.alloc(0),
      info: Buffer.from("qframe cookie q2."),
    },
    await subtle.importKey("raw", Buffer.from(secret), "HKDF", false, ["deriveKey"]),
    { name: "AES-GCM", length: 256 },
    false,
    ["decrypt"],
  );
  const plain = await subtle.decrypt(
    { name: "AES-GCM", iv: bytes.subarray(0, 12), additionalData: Buffer.from("q2.session") },
    key,
    bytes.subarray(12),
  );
  expect([version, Buffer.from(plain).toString()]).toEqual(["q2", JSON.stringify([6000, value])]);
});

test("each seal has a nonce of its own", () => {
  const nonces = Array.from({ length: 1000 }, () => sealer.seal("session", 1, 1000).slice(3, 19));
  expect(new Set(nonces).size).toBe(1000);
});

test("no change to a character, and no shorter or longer text, opens", () => {
  const sealed = sealer.seal("session", value, 60_000);
  const changed = [...sealed].flatMap((character, i) => [
    sealed.slice(0, i),
    `${sealed.slice(0, i)}!${sealed.slice(i)}`,
    ...[..."AB_"]
      .filter((each) => each !== character)
      .map((each) => sealed.slice(0, i) + each + sealed.slice(i + 1)),
  ]);
  expect(JSON.stringify(sealer.open("session", sealed))).toBe(JSON.stringify(value));
  expect(
    [...changed, `${sealed}=`].filter((text) => sealer.open("session", text) !== undefined),
  ).toEqual([]);
});

describe.each([
  ["today's format", async () => sealer.seal("message", "Saved", 1000)],
  ["the format of 0.1", () => seal(["message", Date.now() + 1000, '"Saved"'], secret, defaults)],
])("a value in %s", (_, make) => {
  test("opens with any of the secrets, for its purpose only, until it expires", async () => {
    const now = jest.spyOn(Date, "now").mockReturnValue(5000);
    const sealed = await make();
    expect(await new Sealer([other, secret]).open("message", sealed)).toBe("Saved");
    expect(await new Sealer([other]).open("message", sealed)).toBeUndefined();
    expect(await sealer.open("session", sealed)).toBeUndefined();
    now.mockReturnValue(6000);
    expect(await sealer.open("message", sealed)).toBeUndefined();
  });
});
