import { QframeError } from "../errors";
import { internal } from "../internal";
import type { RequestHelper } from "../request/RequestHelper";
import { Ending, Refusal } from "../request/Trail";
import { CMD_NOT_FOUND, isStatus, notAStatus, type Status } from "../rules/Status";

/** Finds one thing for a request, such as its user. It is also a guard, which passes if there is one. */
export interface Provider<T> {
  (request: RequestHelper): Promise<true>;
  /** Resolves to what was found, or ends the request as a guard's refusal does. */
  get(request: RequestHelper): Promise<T>;
  /** Resolves to what was found, or to `undefined`. It never refuses, so filters can use it. */
  find(request: RequestHelper): Promise<T | undefined>;
}

/** What a provider's function returns. Anything but a `T` refuses the request. */
type Found<T> = T | undefined | null | false;

type Outcome<T> =
  | { readonly value: T; readonly refusal?: undefined }
  | { readonly value?: undefined; readonly refusal: Status };

const providers = new WeakSet<object>();

/**
 * Makes a provider. `find` runs once a request, and again only after the session is regenerated or
 * destroyed. If it finds nothing, the provider refuses with `refusal`.
 */
export function provide<T>(
  find: (request: RequestHelper) => Found<T> | Promise<Found<T>>,
  refusal: Status = CMD_NOT_FOUND,
): Provider<T> {
  if (typeof find !== "function") throw misuse("provide() takes a function of the request.");
  if (!isStatus(refusal)) throw misuse(`The refusal of provide() is ${notAStatus(refusal)}`);

  /** A refusal inside `find` is caught here, so that `get` can pass it on and `find` can ignore it. */
  async function run(request: RequestHelper): Promise<Outcome<T>> {
    const inner = new Refusal();
    let value: Found<T>;
    try {
      value = await request[internal].trail.runWithOwnRefusal(inner, () => find(request));
    } catch (error) {
      if (!(error instanceof Ending) || inner.status === undefined) throw error;
    }
    if (inner.status !== undefined) return { refusal: inner.status };
    return value === undefined || value === null || value === false ? { refusal } : { value };
  }

  const outcomeOf = (request: RequestHelper): Promise<Outcome<T>> =>
    request[internal].session.remember(run, () => run(request));

  async function getOrRefuse(request: RequestHelper): Promise<T> {
    const { trail, response } = request[internal];
    response.markGuarded();
    const callersRefusal = trail.refusal;
    const outcome = await outcomeOf(request);
    if (outcome.refusal === undefined) return outcome.value;
    if (trail.isTooLateFor(callersRefusal)) {
      throw misuse(
        "A provider's get() found nothing after the command had finished, which is too late to " +
          "refuse. Put the provider in the command's guards, or use find() here.",
      );
    }
    callersRefusal.record(outcome.refusal);
    throw new Ending("A provider refused the request.");
  }

  const provider = Object.assign(
    async (request: RequestHelper): Promise<true> => (await getOrRefuse(checked(request)), true),
    {
      get: (request: RequestHelper) =>
        checked(request)[internal].reportIfNotAwaited(getOrRefuse(request), "A provider"),
      find: async (request: RequestHelper) => (await outcomeOf(checked(request))).value,
    },
  );
  providers.add(provider);
  return provider;
}

export function isProvider(value: unknown): boolean {
  return providers.has(value as object);
}

function checked(request: RequestHelper): RequestHelper {
  if (request?.[internal]) return request;
  throw misuse("Pass the request to a provider, as in user.get(request).");
}

function misuse(message: string): QframeError {
  return new QframeError("QF_BAD_PROVIDER", message);
}
