import { Proxies } from "../http/Proxies";
import type { RequestOptions } from "../request/RequestState";
import { Sessions } from "../session/Sessions";
import type { Wiring } from "./wire";

/** What all requests of an app share. */
export function requestOptionsOf(wiring: Wiring): RequestOptions {
  const { root, dev, settings, urls, registry, commands } = wiring;
  return {
    root,
    dev,
    urls,
    basePath: settings.basePath,
    languages: settings.languages,
    limits: settings.limits,
    errorText: settings.errorText as RequestOptions["errorText"],
    logger: settings.logger,
    proxies: new Proxies(settings.trustProxy),
    sessions: new Sessions(settings.session),
    services: registry.services,
    guardsOf: (command) => commands.guardsOf(command),
  };
}
