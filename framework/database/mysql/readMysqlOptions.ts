import { didYouMean, QframeError } from "../../errors";

/** MySQL's own levels of protection, from the weakest. */
const levels = ["disabled", "preferred", "required", "verify-ca", "verify-identity"] as const;
type Tls = (typeof levels)[number];

export interface MysqlOptions {
  tls: Tls;
  caFile?: string;
  socketPath?: string;
  allowPublicKeyRetrieval?: boolean;
  connectionLimit: number;
}

interface Option {
  readonly expected: string;
  /** What a value sets, or nothing if it is not one that the option takes. */
  read(value: string): Partial<MysqlOptions> | undefined;
}

const tls = (expected: string, meanings: Record<string, Tls>): Option => ({
  expected,
  read(value) {
    const word = value.toLowerCase().replaceAll("_", "-").replaceAll(" ", "");
    return Object.hasOwn(meanings, word) ? { tls: meanings[word] } : undefined;
  },
});
const matching = (
  pattern: RegExp,
  expected: string,
  sets: Option["read"] = () => ({}),
): Option => ({
  expected,
  read: (value) => (pattern.test(value) ? sets(value) : undefined),
});

const sslMode = tls(`one of ${levels.join(", ").toUpperCase().replaceAll("-", "_")}`, {
  ...Object.fromEntries(levels.map((level) => [level, level])),
  disable: "disabled",
  prefer: "preferred",
  require: "required",
  "verify-full": "verify-identity",
});
const sslCa = matching(/./, "a path", (caFile) => ({ caFile }));
const socketPath = matching(/./, "a path", (socketPath) => ({ socketPath }));
const connectionLimit = matching(/^[1-9]\d{0,4}$/, "a positive integer", (value) => ({
  connectionLimit: Number(value),
}));

const own: Record<string, Option> = {
  ssl: tls("true or false", {
    true: "verify-identity",
    false: "disabled",
    '{"rejectunauthorized":true}': "verify-identity",
    '{"rejectunauthorized":false}': "required",
  }),
  "ssl-mode": sslMode,
  sslCa,
  socketPath,
  allowPublicKeyRetrieval: matching(/^(true|false)$/, "true or false", (value) => ({
    allowPublicKeyRetrieval: value === "true",
  })),
  connectionLimit,
  charset: matching(/^utf-?8(mb[34])?$/i, "utf8mb4. Tables may have any character set"),
};

/** The spellings in the URLs that hosts hand out, which are written for other drivers. */
const borrowed: Record<string, Option> = {
  sslmode: sslMode,
  sslMode,
  ssl_mode: sslMode,
  sslaccept: tls("strict or accept_invalid_certs", {
    strict: "verify-identity",
    "accept-invalid-certs": "required",
  }),
  tls: tls("true, false, skip-verify or preferred", {
    true: "verify-identity",
    false: "disabled",
    "skip-verify": "required",
    preferred: "preferred",
  }),
  "ssl-ca": sslCa,
  ssl_ca: sslCa,
  sslrootcert: sslCa,
  socket: socketPath,
  unix_socket: socketPath,
  connection_limit: connectionLimit,
  reconnect: matching(/^true$/, "true"),
  serverVersion: matching(/./, "a version"),
};

/** Reads the query of a `mysql:` DSN. Its errors quote no name or value that could be a password. */
export function readMysqlOptions(query: URLSearchParams): MysqlOptions {
  const known = new Map(Object.entries({ ...own, ...borrowed }));
  const options: MysqlOptions = { tls: "disabled", connectionLimit: 10 };
  for (const [name, value] of query) {
    const option = known.get(name);
    if (!option) {
      throw badOption(
        `other than ${Object.keys(own).join(", ")}.${didYouMean(name, known.keys())}`,
      );
    }
    const read = option.read(value);
    if (!read) throw badOption(`${name} that is not ${option.expected}.`);
    Object.assign(options, read, { tls: stronger(options.tls, read.tls ?? "disabled") });
  }
  // An authority is given in order to be checked. Unless a mode says less, so is the host's name.
  if (options.caFile !== undefined) {
    options.tls =
      options.tls === "disabled" ? "verify-identity" : stronger(options.tls, "verify-ca");
  }
  return options;
}

function stronger(a: Tls, b: Tls): Tls {
  return levels.indexOf(a) > levels.indexOf(b) ? a : b;
}

function badOption(fault: string): QframeError {
  return new QframeError("QF_BAD_DSN", `The DSN has an option ${fault}`);
}
