import { randomBytes } from "node:crypto";
import { codeOf } from "../errors";
import type { SessionRecord, SessionShelf, SessionStore } from "./Session";

/** Keeps sessions in an `express-session` store, under random ids. */
export function storeShelf(store: SessionStore, maxAgeMs: number): SessionShelf {
  async function read(id: string): Promise<SessionRecord | undefined> {
    // A store may make a file's name of the id.
    if (!/^[\da-f]{48}$/.test(id)) return undefined;
    const record = (await call((done) => store.get(id, done)).catch((error) => {
      if (codeOf(error) !== "ENOENT") throw error;
    })) as SessionRecord | null | undefined;
    if (!record?.data || !(Date.now() < record.at + maxAgeMs)) return undefined;
    // A store may hand out the very object that it keeps.
    return { at: record.at, data: JSON.parse(JSON.stringify(record.data)) as typeof record.data };
  }

  return {
    read,

    async write(token, record) {
      // A request that began before a sign-out must not bring the session back.
      if (token !== undefined && !(await read(token))) return undefined;
      const id = token ?? randomBytes(24).toString("hex");
      // Stores read the expiry from `cookie`, each from another of these.
      const expires = new Date(record.at + maxAgeMs);
      const cookie = { expires, maxAge: maxAgeMs, originalMaxAge: maxAgeMs };
      await call((done) => store.set(id, { cookie, ...record }, done));
      return id;
    },

    async remove(id) {
      await call((done) => store.destroy(id, done));
    },
  };
}

function call(
  start: (done: (error?: unknown, value?: unknown) => void) => unknown,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const started = start((error, value) => (error ? reject(error) : resolve(value)));
    Promise.resolve(started).catch(reject);
  });
}
