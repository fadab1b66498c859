import { headerValue } from "../../http/headers";
import { internal } from "../../internal";
import type { RequestHelper } from "../../request/RequestHelper";
import { encodeUrl } from "../../routing/Address";
import { localUrl, namesOtherHost } from "../localUrl";
import { redirection } from "../redirection";
import type { Draft } from "../Reply";
import { BaseTarget, seal, valueFor } from "./BaseTarget";
import type { Destination, PerRequest, Target } from "./BaseTarget";

/** A 303 to a URL. Unless `external`, one that would leave the site becomes the app's root. */
export function redirectTo(
  url: PerRequest<string | undefined>,
  options: { external?: boolean } = {},
): Target {
  return seal(new RedirectToTarget(url, options.external === true));
}

export class RedirectToTarget extends BaseTarget {
  readonly kind = "redirectTo";

  constructor(
    readonly url: PerRequest<string | undefined>,
    readonly external: boolean,
  ) {
    super();
  }

  async respond(request: RequestHelper): Promise<Draft> {
    const state = request[internal];
    const url = String((await valueFor(request, this.url)) ?? "");
    return this.external && url !== ""
      ? redirection(state, externalUrl(url), namesOtherHost(url, state))
      : redirection(state, localUrl(url, state));
  }

  describe(): string {
    return `redirectTo ${typeof this.url === "string" ? this.url : "(computed)"}`;
  }

  get isWellFormed(): boolean {
    return typeof this.url === "string" || typeof this.url === "function";
  }

  override get destination(): Destination {
    return { url: this.url, external: this.external };
  }

  override get callbackPosition(): number | undefined {
    return typeof this.url === "function" ? 0 : undefined;
  }
}

/** Parsing turns a host name in another script into the form that DNS knows. */
function externalUrl(url: string): string {
  return /[^ -~]/.test(url) && URL.canParse(url) ? headerValue(new URL(url).href) : encodeUrl(url);
}
