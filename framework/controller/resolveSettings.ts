import { findMisspelling, suggest, type Misspelling, type Problem } from "../errors";
import { isHeaderName } from "../http/headers";
import { defaultLimits } from "../http/limits";
import { Proxies } from "../http/Proxies";
import { defaultLogger } from "../log/Logger";
import { minSecretLength, secretsOf } from "../session/Sessions";
import { encodeUrl, parseAddress } from "../routing/Address";
import type { ResolvedSettings, SettingsLayer } from "./Settings";

/** What a setting must be, in words, and a function that normalises a value or refuses it with nothing. */
type Rule = readonly [expected: string, read: (value: unknown) => unknown];

const when = (expected: string, test: (value: unknown) => boolean): Rule => [
  expected,
  (value) => (test(value) ? value : undefined),
];
const matches = (value: unknown, pattern: RegExp): value is string =>
  typeof value === "string" && pattern.test(value);
const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof (value as Record<string, unknown> | null)?.[name] === "function");

function listOf(value: unknown, read: (item: unknown) => unknown): unknown[] | undefined {
  const items = Array.isArray(value) ? value.map(read) : undefined;
  return items?.includes(undefined) ? undefined : items;
}

function readBasePath(value: unknown): unknown {
  if (typeof value !== "string" || /[?#\\]|\/\/|(^|\/)\.\.?(\/|$)/.test(value)) return undefined;
  const path = encodeUrl(value.trim()).replace(/^\/?/, "/");
  return parseAddress(path, "", []).fault ? undefined : path.replace(/\/$/, "");
}

function readOrigin(value: unknown): string | undefined {
  const isOrigin = matches(value, /^https?:\/\/[^/*?#]+\/?$/i) && URL.canParse(value);
  return isOrigin ? new URL(value).origin : undefined;
}

function readProxies(value: unknown): unknown {
  const list = typeof value === "string" ? value.split(/[\s,]+/).filter(Boolean) : value;
  try {
    return Array.isArray(list) && new Proxies(list as string[]) ? [...list] : undefined;
  } catch {
    return undefined;
  }
}

const path = when("a path", (value) => matches(value, /./));
const flag = when("true or false", (value) => typeof value === "boolean");
const positive = when("a number above 0", (value) => typeof value === "number" && value > 0);
const count = when(
  "a whole number, 0 or more",
  (value) => value === Infinity || (Number.isInteger(value) && Number(value) >= 0),
);
// Timers cannot wait longer than 2^31 ms.
const time = when(
  "from 1 to 2,000,000,000 ms",
  (value) => typeof value === "number" && value >= 1 && value <= 2e9,
);

const rules: Readonly<Record<string, Rule>> = {
  languages: [
    'a list of language tags, such as ["en", "de-AT"]',
    (value) =>
      listOf(value, (tag) => (matches(tag, /^[a-z]{2,8}(-[a-z\d]{1,8})*$/i) ? tag : undefined)),
  ],
  basePath: ['a path, such as "/intranet"', readBasePath],
  origin: [
    'a scheme and host, such as "https://example.com". A path belongs in basePath',
    readOrigin,
  ],
  trustProxy: [
    'the addresses of your proxies, such as ["loopback"] or ["10.0.0.0/8"]',
    readProxies,
  ],
  trustedOrigins: [
    'a list of origins, such as ["https://shop.example"]',
    (value) => listOf(value, readOrigin),
  ],
  logger: when("an object with debug, info, warn and error", (value) =>
    hasMethods(value, "debug", "info", "warn", "error"),
  ),
  requireGuards: flag,
  errorText: when("a function", (value) => typeof value === "function"),
  accessLog: flag,
  publicDir: path,
  routesFile: path,
};

const groups: Readonly<Record<string, Readonly<Record<string, Rule>>>> = {
  headers: {},
  limits: Object.fromEntries(
    Object.keys(defaultLimits).map((name) => [name, name.endsWith("Ms") ? time : count]),
  ),
  session: {
    store: when("an express-session store", (value) => hasMethods(value, "get", "set", "destroy")),
    maxAgeMs: positive,
    cookieName: when("letters, digits, dots and dashes", (value) => matches(value, /^[\w.-]+$/)),
    secure: flag,
    secret: when("text", (value) => typeof value === "string"),
  },
};

const header = when("text or false", (value) => typeof value === "string" || value === false);

/** Merges the layers in order. A setting with a fault is left out, and becomes a problem. */
export function resolveSettings(
  layers: readonly SettingsLayer[],
  problems: Problem[],
): ResolvedSettings {
  const resolved: ResolvedSettings = {
    languages: [],
    basePath: "",
    origin: undefined,
    trustProxy: [],
    trustedOrigins: [],
    headers: {},
    session: {},
    limits: { ...defaultLimits },
    requireGuards: false,
    logger: defaultLogger(),
    accessLog: false,
    publicDir: "public",
    routesFile: undefined,
  };
  for (const { settings, site } of layers) {
    const fault = (message: string, misspelling?: Misspelling): void =>
      void problems.push({ code: "QF_BAD_SETTING", message, site: site(), misspelling });
    merge(resolved, settings, "", fault);
  }
  if (secretsOf(resolved.session).some((secret) => secret.length < minSecretLength)) {
    const name = resolved.session.secret === undefined ? "QFRAME_SECRET" : "session.secret";
    const remedy = `node -p "crypto.randomBytes(32).toString('hex')"`;
    const message = `Each secret in ${name} needs ${minSecretLength} characters or more. Make one with: ${remedy}`;
    problems.push({ code: "QF_SECRET", message });
  }
  return resolved;
}

function merge(
  into: object,
  given: unknown,
  group: string,
  fault: (message: string, misspelling?: Misspelling) => void,
): void {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    return fault(`${group ? `The setting ${group}` : "Settings"} must be an object.`);
  }
  const target = into as Record<string, unknown>;
  const known = groups[group] ?? rules;
  for (const [key, value] of Object.entries(given)) {
    const name = group ? `${group}.${key}` : key;
    const isHeader = group === "headers" && isHeaderName(key);
    const rule = isHeader ? header : Object.hasOwn(known, key) ? known[key] : undefined;
    if (!group && Object.hasOwn(groups, key)) merge(target[key] as object, value ?? {}, key, fault);
    else if (!rule) {
      const keys = Object.keys(group ? known : { ...rules, ...groups });
      const misspelling = findMisspelling(key, keys);
      fault(`Unknown setting "${name}".${suggest(misspelling)}`, misspelling);
    } else if (value !== undefined) {
      const read = rule[1](value);
      if (read === undefined) fault(`The setting ${name} must be ${rule[0]}.`);
      else target[isHeader ? key.toLowerCase() : key] = read;
    }
  }
}
