import { QframeError } from "../errors";
import { internal } from "../internal";
import type { RequestHelper } from "../request/RequestHelper";
import type { RequestState } from "../request/RequestState";
import { Ending } from "../request/Trail";
import { CMD_FORBIDDEN, isStatus, notAStatus, type Status } from "../rules/Status";
import { labelOf, type Registered, type Wrapper } from "./ApplicationResources";

/**
 * Runs `core` inside the wrappers, the first outermost. When one of them refuses, `core` still
 * runs: it finds the refusal, so that the filters run and the command does not.
 */
export function runWrappers(
  wrappers: readonly Registered<Wrapper>[],
  request: RequestHelper,
  core: () => Promise<Status>,
): Promise<Status> {
  const enter = (depth: number): Promise<Status> => {
    const wrapper = wrappers[depth];
    if (!wrapper || request[internal].trail.guardStatus !== undefined) return core();
    return runWrapper(wrapper, request, async () => enter(depth + 1));
  };
  return enter(0);
}

async function runWrapper(
  wrapper: Registered<Wrapper>,
  request: RequestHelper,
  inside: () => Promise<Status>,
): Promise<Status> {
  const state = request[internal];
  const { trail, deadline } = state;
  let inner: Promise<Status> | undefined;
  let returned = false;
  const next = (): Promise<Status> => {
    if (inner || returned) {
      const when = inner ? "a second time" : "after it had returned";
      const message = `The wrapper ${labelOf(wrapper)} called next() ${when}. Call it once, and await it.`;
      throw new QframeError("QF_LIFECYCLE", message);
    }
    inner = deadline.error ? Promise.reject(deadline.error) : inside();
    return untilDeadline(inner, state);
  };

  let result: unknown;
  try {
    result = await wrapper.run(request, next);
  } catch (error) {
    if (!(error instanceof Ending)) {
      // The request is not over while its command runs.
      await inner?.catch((late) => deadline.error && late !== error && state.reportLate(late));
      throw error;
    }
  } finally {
    returned = true;
  }
  if (inner) return inner;

  if (!isStatus(result) && trail.guardStatus === undefined) {
    const fault = `The wrapper ${labelOf(wrapper)} did not call next(), and returned ${notAStatus(result)}`;
    state.report(new QframeError("QF_BAD_STATUS", fault), "A wrapper refused without a status");
  }
  trail.refusal.record(isStatus(result) ? result : CMD_FORBIDDEN);
  return inside();
}

/** Settles as `work` does, but rejects at the deadline, so that a wrapper can let go of what it holds. */
function untilDeadline(work: Promise<Status>, { deadline }: RequestState): Promise<Status> {
  const result = new Promise<Status>((resolve, reject) => {
    const stopListening = deadline.onPass(reject);
    void work.then(resolve, reject).finally(stopListening);
  });
  // The wrapper need not wait for it: the failure reaches the controller through `work`.
  result.catch(() => {});
  return result;
}
