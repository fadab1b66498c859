import type { Site } from "../errors";
import type { Limits } from "../http/limits";
import type { Logger } from "../log/Logger";
import type { ErrorText } from "../request/RequestForms";
import type { RequestHelper } from "../request/RequestHelper";
import type { SessionOptions } from "../session/Session";

/** What `configure` takes. Calls merge by key, also inside `headers`, `session` and `limits`. */
export interface Settings {
  /** Language tags, such as `["en", "de"]`. The first is the default. */
  languages?: readonly string[] | undefined;
  /** The path that all of the app's addresses start with, such as `"/intranet"`. */
  basePath?: string | undefined;
  /** The scheme and host that absolute URLs start with, such as `"https://example.com"`. */
  origin?: string | undefined;
  /** Proxies whose `X-Forwarded-*` headers count: addresses, ranges, or `"loopback"`. Default: none. */
  trustProxy?: string | readonly string[] | undefined;
  /** Other origins that may send writes, such as `"https://shop.example"`. */
  trustedOrigins?: readonly string[] | undefined;
  /** Headers for every response. `false` removes a default one. */
  headers?: Readonly<Record<string, string | false>> | undefined;
  /** Where sessions are kept, and for how long. */
  session?: SessionOptions | undefined;
  /** How much a request may send, and how long things may take. */
  limits?: Partial<Limits> | undefined;
  /** Whether the start fails if a request can reach a command that has no guard. Default: false. */
  requireGuards?: boolean | undefined;
  /** Gives the message for a validator's issue, or nothing to keep the one that it has. */
  errorText?: ErrorText<RequestHelper> | undefined;
  /** Default: lines of JSON, to standard output. */
  logger?: Logger | undefined;
  /** Whether each request is logged. Default: false. */
  accessLog?: boolean | undefined;
  /** The folder of files that are served as they are. Default: `"public"`. */
  publicDir?: string | undefined;
  /** Default: `"application.ini"`, which need not exist. */
  routesFile?: string | undefined;
}

/** Every setting, checked and normalised. */
export interface ResolvedSettings {
  languages: readonly string[];
  basePath: string;
  origin: string | undefined;
  trustProxy: readonly string[];
  trustedOrigins: readonly string[];
  headers: Record<string, string | false>;
  session: SessionOptions;
  limits: Limits;
  requireGuards: boolean;
  errorText?: Settings["errorText"];
  logger: Logger;
  accessLog: boolean;
  publicDir: string;
  routesFile: string | undefined;
}

/** One call of `configure`, or the controller's own settings. */
export interface SettingsLayer {
  readonly settings: Settings;
  readonly site: () => Site | undefined;
}
