import { resolve } from "node:path";
import { didYouMean, messageOf, QframeError } from "../errors";

export interface SqliteSource {
  readonly engine: "sqlite";
  /** An absolute path, or `:memory:`. */
  readonly file: string;
}

export interface MysqlSource {
  readonly engine: "mysql";
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  readonly database: string;
  readonly options: Readonly<Partial<Record<MysqlOption, string>>>;
}

export type Source = SqliteSource | MysqlSource;

const flag = { pattern: /^(true|false)$/, expected: "true or false" };
const path = { pattern: /./, expected: "a path" };
const mysqlOptions = {
  ssl: flag,
  sslCa: path,
  socketPath: path,
  allowPublicKeyRetrieval: flag,
  connectionLimit: { pattern: /^[1-9]\d{0,4}$/, expected: "a positive integer" },
};
type MysqlOption = keyof typeof mysqlOptions;

const forms = "Use sqlite:path, sqlite::memory: or mysql://user:password@host:port/database.";
const encoding = "In a password, write @ as %40, # as %23, / as %2F, ? as %3F and % as %25.";

/** Reads a DSN. Its errors quote no part of it that could be a password, and have no cause. */
export function parseDsn(dsn: string): Source {
  const text = typeof dsn === "string" ? dsn.trim() : "";
  if (text === "") throw badDsn(`is empty. ${forms}`);
  if (/^(mysql|mariadb):\/\//i.test(text)) return parseMysql(text);
  if (!/^sqlite:/i.test(text)) throw badDsn(`names no known engine. ${forms}`);
  const file = text.replace(/^sqlite:(\/\/)?/i, "");
  if (file === "") throw badDsn(`names no file. ${forms}`);
  return { engine: "sqlite", file: file === ":memory:" ? file : resolve(file) };
}

/** The error for a database that did not open. It says which one, without the password. */
export function cannotOpen(source: Source, cause: unknown): QframeError {
  if (cause instanceof QframeError) return cause;
  const name =
    source.engine === "sqlite"
      ? `the SQLite database ${source.file}`
      : `the MySQL database "${source.database}" at ` +
        (source.options.socketPath ?? `${source.host}:${source.port}`);
  // A host with several addresses fails with an AggregateError, whose own message is empty.
  const reason = ((cause as Partial<AggregateError>).errors ?? [cause]).map(messageOf).join("; ");
  return new QframeError("QF_DATABASE_OPEN", `Cannot open ${name}: ${reason}`, { cause });
}

function parseMysql(text: string): MysqlSource {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An @ past the host means that a bare / or ? cut the password short, and the rest of it is here.
  if (!url || url.hash !== "" || (url.pathname + url.search).includes("@")) {
    throw badDsn(`is not a valid URL. ${forms} ${encoding}`);
  }
  const database = decode(url.pathname.replace(/^\/|\/$/g, ""));
  if (database === "") throw badDsn(`names no database. ${forms}`);
  for (const [name, value] of url.searchParams) checkOption(name, value);
  return {
    engine: "mysql",
    host: decode(url.hostname).replace(/^\[|\]$/g, "") || "localhost",
    port: Number(url.port || 3306),
    user: decode(url.username),
    password: decode(url.password),
    database,
    options: Object.fromEntries(url.searchParams),
  };
}

function checkOption(name: string, value: string): void {
  const known = Object.keys(mysqlOptions);
  if (!known.includes(name)) {
    throw badDsn(`has an option other than ${known.join(", ")}.${didYouMean(name, known)}`);
  }
  const { pattern, expected } = mysqlOptions[name as MysqlOption];
  if (!pattern.test(value)) throw badDsn(`has an option ${name} that is not ${expected}.`);
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw badDsn(`has a % that starts no escape. ${encoding}`);
  }
}

function badDsn(fault: string): QframeError {
  return new QframeError("QF_BAD_DSN", `The DSN ${fault}`);
}
