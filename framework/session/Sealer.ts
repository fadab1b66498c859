import { randomBytes } from "node:crypto";
import { link, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { defaults, seal, unseal } from "@hapi/iron";
import { codeOf, messageOf, QframeError } from "../errors";

/** Encrypts and signs what goes into a cookie. */
export class Sealer {
  #secrets: Promise<readonly string[]> | undefined;

  /** Without `secrets`, one is read from `file`, or made there. The first seals, and any opens. */
  constructor(
    secrets: readonly string[],
    private readonly file: string,
  ) {
    if (secrets.length > 0) this.#secrets = Promise.resolve(secrets);
  }

  /** `purpose` keeps the value of one cookie from being accepted as another's. */
  async seal(purpose: string, value: unknown, lifeMs: number): Promise<string> {
    const [secret] = await this.#load();
    // As text, because iron would seal an object with a key "__proto__" and then not open it.
    return seal([purpose, Date.now() + lifeMs, JSON.stringify(value)], secret!, defaults);
  }

  /** Nothing, if the text was tampered with, has expired or was sealed for something else. */
  async open(purpose: string, sealed: string): Promise<unknown> {
    for (const secret of await this.#load()) {
      const content: unknown = await unseal(sealed, secret, defaults).catch(() => undefined);
      if (!Array.isArray(content)) continue;
      const [sealedFor, expires, json] = content as [string, number, string];
      return sealedFor === purpose && Date.now() < expires ? JSON.parse(json) : undefined;
    }
    return undefined;
  }

  #load(): Promise<readonly string[]> {
    return (this.#secrets ??= readOrMake(this.file).then(
      (secret) => [secret],
      (cause) => {
        this.#secrets = undefined;
        const message = `Cannot keep a secret in ${this.file}: ${messageOf(cause)}. Set QFRAME_SECRET.`;
        throw new QframeError("QF_SECRET", message, { cause });
      },
    ));
  }
}

async function readOrMake(file: string): Promise<string> {
  const text = await readFile(file, "utf8").catch(async (error) => {
    if (codeOf(error) !== "ENOENT") throw error;
    await make(file);
    return readFile(file, "utf8");
  });
  if (text.trim().length < defaults.encryption.minPasswordlength) {
    throw new Error("what is there is too short; delete the file to get a new one");
  }
  return text.trim();
}

/** Several processes may get here together. A link appears whole or not at all, and the first wins. */
async function make(file: string): Promise<void> {
  const secret = `${randomBytes(32).toString("base64url")}\n`;
  const draft = `${file}.${randomBytes(8).toString("hex")}`;
  await mkdir(dirname(file), { recursive: true });
  try {
    await writeFile(draft, secret, { mode: 0o600, flush: true });
    // Some file systems have no links.
    await link(draft, file).catch(() => writeFile(file, secret, { mode: 0o600, flag: "wx" }));
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
  } finally {
    await rm(draft, { force: true });
  }
}
