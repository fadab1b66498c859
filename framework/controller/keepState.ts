import type { Draft } from "../dispatch/Reply";
import type { RequestState } from "../request/RequestState";

/** Saves the session, and carries the message over a redirect. Nothing to wait for, mostly. */
export function keepState(state: RequestState, draft: Draft): Promise<void> | undefined {
  const redirects = draft.status >= 300 && draft.status < 400 && draft.status !== 304;
  const message = redirects ? state.store.getMessage() : "";
  if (message === "" && !state.session) return undefined;
  return save(state, message).catch((error) => {
    if (typeof draft.body !== "string") draft.body.destroy();
    throw error;
  });
}

async function save(state: RequestState, message: string): Promise<void> {
  const { sessions } = state.app;
  // A command may have caught the failure to read the session, and answered without it.
  const session = await state.session?.catch(() => undefined);
  if (session) await sessions.save(state, session);
  if (message === "") return;
  await sessions.keepMessage(state, message);
  state.messageShown = false;
}
