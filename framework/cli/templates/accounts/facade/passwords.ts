import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";

/**
 * One of OWASP's equally strong settings for scrypt, which takes 32 MiB a hash. You can raise it:
 * each hash names its own cost, and is replaced at its user's next sign-in.
 */
const cost = { N: 2 ** 15, r: 8, p: 3 };
const prefix = `scrypt:${cost.N}:${cost.r}:${cost.p}:`;

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const key = await deriveKey(password, salt, cost);
  return `${prefix}${salt.toString("hex")}:${key.toString("hex")}`;
}

/** Without a hash it does the same work, so that the time does not tell who has an account. */
export async function isPassword(password: string, hash: string | undefined): Promise<boolean> {
  const [, N, r, p, salt = "", key = ""] = (hash ?? prefix).split(":");
  const storedCost = { N: Number(N), r: Number(r), p: Number(p) };
  const actual = await deriveKey(password, Buffer.from(salt, "hex"), storedCost);
  const expected = Buffer.from(key, "hex");
  return actual.length === expected.length && timingSafeEqual(actual, expected);
}

export function isOutdated(hash: string): boolean {
  return !hash.startsWith(prefix);
}

function deriveKey(password: string, salt: Buffer, { N, r, p }: typeof cost): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    // Some keyboards send "é" as one character and some as two, and both must open the account.
    scrypt(password.normalize(), salt, 32, { N, r, p, maxmem: 256 * N * r }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
