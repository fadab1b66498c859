import { choicesOf } from "../../domain/branches";
import { recordEffect } from "../../domain/effects";
import { identity, type Identity } from "../../domain/Identity";
import type { Call } from "../../domain/model";
import { requestIdentity } from "../../domain/paths";

export const sessionIdentity: Identity = identity.answer(requestIdentity, "getSession");

/** Records the keys that a call reads from the session, or sets in it. */
export function recordSessionUse(method: string | undefined, call: Call): void {
  const { self, args, path, frame } = call;
  const [key, value] = args;
  if (self?.content.id !== sessionIdentity || !key) return;
  if (method !== "get" && method !== "set" && method !== "delete") return;
  for (const name of choicesOf(key, path, frame)?.map(String) ?? [undefined]) {
    const at = { ...call, node: key.node ?? call.node };
    recordEffect(at, { kind: "session", method, key: name, value });
  }
}
