import { resolve } from "node:path";
import { Proxies } from "../http/Proxies";
import { PublicFolder } from "../http/PublicFolder";
import type { AppContext } from "../request/RequestState";
import { Sessions } from "../session/Sessions";
import { renderText } from "../view/renderText";
import { methodsAt } from "./chooseCommand";
import type { Wiring } from "./wire";

/** What all requests of an app share. */
export function appContextOf(wiring: Wiring): AppContext {
  const { root, dev, settings, urls, registry, commands } = wiring;
  return {
    root,
    dev,
    urls,
    files: new PublicFolder(resolve(root, settings.publicDir)),
    methodsAt: (segments, cmd) => methodsAt(segments, cmd, wiring),
    render: (state, view, data, language) => renderText(wiring.views, state, view, data, language),
    origin: settings.origin,
    basePath: settings.basePath,
    languages: settings.languages,
    limits: settings.limits,
    errorText: settings.errorText as AppContext["errorText"],
    logger: settings.logger,
    proxies: new Proxies(settings.trustProxy),
    sessions: new Sessions(settings.session),
    services: registry.services,
    guardsOf: (command) => commands.guardsOf(command),
  };
}
