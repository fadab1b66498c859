import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf, QframeError } from "../errors";
import { readMysqlOptions, type MysqlOptions } from "./mysql/readMysqlOptions";

export interface SqliteSource {
  readonly engine: "sqlite";
  /** An absolute path, or `:memory:`. */
  readonly file: string;
  /** As in SQLite's own URIs: read only, read and write, or also create. */
  readonly mode: "ro" | "rw" | "rwc";
}

export interface MysqlSource extends MysqlOptions {
  readonly engine: "mysql";
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  readonly database: string;
}

export type Source = SqliteSource | MysqlSource;

const forms = "Use sqlite:path, sqlite::memory: or mysql://user:password@host:port/database.";
const encoding = "In a password, write @ as %40, # as %23, / as %2F, ? as %3F and % as %25.";

/** Reads a DSN. Its errors quote no part of it that could be a password, and have no cause. */
export function parseDsn(dsn: string): Source {
  const text = typeof dsn === "string" ? dsn.trim() : "";
  if (text === "") throw badDsn(`is empty. ${forms}`);
  if (/^(mysql2?|mariadb):\/\//i.test(text)) return parseMysql(text);
  if (!/^sqlite:/i.test(text)) throw badDsn(`names no known engine. ${forms}`);
  return parseSqlite(text.replace(/^sqlite:(\/\/)?/i, ""));
}

/** The error for a database that did not open. It says which one, without the password. */
export function cannotOpen(
  source: MysqlSource | Omit<SqliteSource, "mode">,
  cause: unknown,
): QframeError {
  if (cause instanceof QframeError) return cause;
  const name =
    source.engine === "sqlite"
      ? `the SQLite database ${source.file}`
      : `the MySQL database "${source.database}" at ` +
        (source.socketPath ?? `${source.host}:${source.port}`);
  // A host with several addresses fails with an AggregateError, whose own message is empty.
  const reason = ((cause as Partial<AggregateError>).errors ?? [cause]).map(messageOf).join("; ");
  return new QframeError("QF_DATABASE_OPEN", `Cannot open ${name}: ${reason}`, { cause });
}

function parseSqlite(text: string): SqliteSource {
  // A file that is there under the whole name is the one that is meant.
  const withOptions = existsSync(text) ? null : /^(.*?)\?(\w+=.*)$/s.exec(text);
  const options = withOptions?.[2] ?? "mode=rwc";
  const mode = /^mode=(ro|rw|rwc)$/.exec(options)?.[1] as SqliteSource["mode"] | undefined;
  if (!mode) throw badDsn("has an option other than mode=ro, mode=rw or mode=rwc.");
  let path = withOptions?.[1] ?? text;
  if (path === "") throw badDsn(`names no file. ${forms}`);
  if (/^\/?:memory:$/.test(path)) return { engine: "sqlite", file: ":memory:", mode: "rwc" };
  if (/^\/?[a-z]:[\\/]/i.test(path)) {
    if (process.platform === "win32") path = path.replace(/^\//, "");
    else if (!existsSync(path))
      throw badDsn("names a file on a Windows drive, and this is not Windows.");
  }
  return { engine: "sqlite", file: resolve(path), mode };
}

function parseMysql(text: string): MysqlSource {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An @ past the host means that a bare / or ? cut the password short, and the rest of it is here.
  if (!url || url.hash !== "" || (url.pathname + url.search).includes("@")) {
    throw badDsn(`is not a valid URL. ${forms} ${encoding}`);
  }
  const database = decode(url.pathname.replace(/^\/|\/$/g, ""));
  if (database === "") throw badDsn(`names no database. ${forms}`);
  return {
    engine: "mysql",
    host: decode(url.hostname).replace(/^\[|\]$/g, "") || "localhost",
    port: Number(url.port || 3306),
    user: decode(url.username),
    password: decode(url.password),
    database,
    ...readMysqlOptions(url.searchParams),
  };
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
