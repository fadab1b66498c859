import {
  createCipheriv,
  createDecipheriv,
  createSecretKey,
  hkdfSync,
  randomBytes,
  type KeyObject,
} from "node:crypto";

/** Names the format, so that a later one can stand beside it. */
const prefix = "q2.";
/** How the cookies of release 0.1 start. */
const ironPrefix = "Fe26.2*";
/** The sizes that NIST SP 800-38D recommends. With random nonces, a key may seal 2^32 times. */
const nonceBytes = 12;
const tagBytes = 16;

/** What a value was sealed for. One cookie's value is never accepted as another's. */
export type Purpose = "session" | "message";

const associatedData: Record<Purpose, Buffer> = {
  session: Buffer.from(`${prefix}session`),
  message: Buffer.from(`${prefix}message`),
};

/**
 * Encrypts and authenticates what goes into a cookie, with AES-256-GCM. The text is the prefix and
 * the base64url of nonce, ciphertext and tag. The plaintext is the JSON of `[expiry, value]`.
 */
export class Sealer {
  readonly #secrets: readonly string[];
  readonly #keys: readonly KeyObject[];

  /** The first secret seals, and any opens. */
  constructor(secrets: readonly string[]) {
    this.#secrets = secrets;
    this.#keys = secrets.map((secret) =>
      createSecretKey(Buffer.from(hkdfSync("sha256", secret, "", `qframe cookie ${prefix}`, 32))),
    );
  }

  seal(purpose: Purpose, value: unknown, lifeMs: number): string {
    const nonce = randomBytes(nonceBytes);
    const cipher = createCipheriv("aes-256-gcm", this.#keys[0]!, nonce);
    cipher.setAAD(associatedData[purpose]);
    const ciphertext = cipher.update(JSON.stringify([Date.now() + lifeMs, value]));
    const parts = [nonce, ciphertext, cipher.final(), cipher.getAuthTag()];
    return prefix + Buffer.concat(parts).toString("base64url");
  }

  /**
   * Gives nothing if the text was tampered with, has expired or was sealed for something else. Only
   * a cookie of release 0.1 gives a promise.
   */
  open(purpose: Purpose, sealed: string): unknown {
    if (sealed.startsWith(ironPrefix)) return this.#openIron(purpose, sealed);
    const bytes = Buffer.from(sealed.slice(prefix.length), "base64url");
    // Node's decoder passes over stray characters, so several texts would give these bytes.
    if (sealed !== prefix + bytes.toString("base64url")) return undefined;
    if (bytes.length < nonceBytes + tagBytes) return undefined;
    for (const key of this.#keys) {
      const json = decrypt(key, bytes, associatedData[purpose]);
      if (json === undefined) continue;
      const [expires, value] = JSON.parse(json) as [number, unknown];
      return Date.now() < expires ? value : undefined;
    }
    return undefined;
  }

  async #openIron(purpose: Purpose, sealed: string): Promise<unknown> {
    const { defaults, unseal } = require("@hapi/iron") as typeof import("@hapi/iron");
    for (const secret of this.#secrets) {
      const content: unknown = await unseal(sealed, secret, defaults).catch(() => undefined);
      if (!Array.isArray(content)) continue;
      const [sealedFor, expires, json] = content as [string, number, string];
      return sealedFor === purpose && Date.now() < expires ? JSON.parse(json) : undefined;
    }
    return undefined;
  }
}

/** The plaintext, or nothing if the tag does not fit. */
function decrypt(key: KeyObject, bytes: Buffer, associated: Buffer): string | undefined {
  const decipher = createDecipheriv("aes-256-gcm", key, bytes.subarray(0, nonceBytes));
  decipher.setAAD(associated).setAuthTag(bytes.subarray(-tagBytes));
  const plaintext = decipher.update(bytes.subarray(nonceBytes, -tagBytes));
  try {
    decipher.final();
  } catch {
    return undefined;
  }
  return plaintext.toString();
}
