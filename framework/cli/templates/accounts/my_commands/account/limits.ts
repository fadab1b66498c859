import { isIPv6 } from "node:net";
import type { RequestHelper } from "qframe";
import { Throttle } from "../../facade/Throttle";

/** The attempts that a period allows for one email address, and from one network address. */
const limits = {
  password: { minutes: 15, perAccount: 10, perClient: 30 },
  register: { minutes: 60, perAccount: 5, perClient: 20 },
  reset: { minutes: 60, perAccount: 5, perClient: 20 },
  confirm: { minutes: 60, perAccount: 5, perClient: 20 },
};

/** Counts an attempt before it is made, whether or not the address has an account. */
export async function isThrottled(
  request: RequestHelper,
  action: keyof typeof limits,
  email: string,
): Promise<boolean> {
  const { minutes, perAccount, perClient } = limits[action];
  const throttle = request.getService(Throttle);
  const isAllowed =
    (await throttle.take(`${action} from ${networkOf(request.getIp())}`, perClient, minutes)) &&
    (await throttle.take(`${action} for ${email}`, perAccount, minutes));
  if (isAllowed) return false;
  request.log.warn({ action, ip: request.getIp() }, "There were too many attempts.");
  request.setHeader("retry-after", minutes * 60);
  request.setMessage(`There were too many attempts. Try again in ${minutes} minutes.`, "error");
  return true;
}

/** Call this once the right password was given, so that only wrong guesses count. */
export async function forgiveGuesses(request: RequestHelper, email: string): Promise<void> {
  const throttle = request.getService(Throttle);
  await throttle.clear(`password for ${email}`);
  // Clearing this count too would let a guesser wipe it by signing in to an account of their own.
  await throttle.giveBack(`password from ${networkOf(request.getIp())}`);
}

/** With IPv6, one client can use every address that starts with the same four groups. */
function networkOf(ip: string): string {
  if (!isIPv6(ip) || ip.includes(".")) return ip;
  const zeros = "0:".repeat(Math.max(0, 9 - ip.split(":").length));
  return ip.replace("::", `:${zeros}`).split(":", 4).join(":");
}
