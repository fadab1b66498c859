import type { HttpRequest } from "./messages";
import type { Proxies } from "./Proxies";

/** Wide enough for the ids of common proxies, and safe in a header, a page and a log. */
const usableId = /^[\w.:;=+/@|-]{1,200}$/;

const endings = Array.from({ length: 256 }, (_, n) => n.toString(16).padStart(2, "0"));
let stem = "";
let used = endings.length;

/** The `X-Request-Id` that a host has set or a trusted proxy has sent, or else a new id. */
export function requestIdOf(request: HttpRequest, proxies: Proxies): string {
  const hosts = request.hostHeaders?.["x-request-id"];
  if (typeof hosts === "string" && usableId.test(hosts)) return hosts;
  const given = request.headers["x-request-id"];
  if (typeof given === "string" && usableId.test(given) && proxies.isTrusted(request)) return given;
  if (used === endings.length) [stem, used] = [newStem(), 0];
  return stem + endings[used++]!;
}

/**
 * A random UUID without its last two digits, which are a counter. An id is no secret, and `node:crypto`
 * would add a megabyte to a process that needs it for nothing else.
 */
function newStem(): string {
  const digit = (): string => Math.floor(Math.random() * 16).toString(16);
  return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxx".replace(/x/g, digit);
}
