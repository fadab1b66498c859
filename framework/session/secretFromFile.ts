import { randomBytes } from "node:crypto";
import { link, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, messageOf, QframeError } from "../errors";

/** The secret of an app that was given none. It is made at the first need, and kept in `file`. */
export function secretFromFile(file: string, minLength: number): Promise<string> {
  return readOrMake(file, minLength).catch((cause) => {
    const message = `Cannot keep a secret in ${file}: ${messageOf(cause)}. Set QFRAME_SECRET.`;
    throw new QframeError("QF_SECRET", message, { cause });
  });
}

async function readOrMake(file: string, minLength: number): Promise<string> {
  const text = await readFile(file, "utf8").catch(async (error) => {
    if (codeOf(error) !== "ENOENT") throw error;
    await make(file);
    return readFile(file, "utf8");
  });
  if (text.trim().length < minLength) {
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
