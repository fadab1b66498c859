import type { Problem } from "../../errors";
import { internal } from "../../internal";
import type { RequestHelper } from "../../request/RequestHelper";
import { nameOf, type CommandName } from "../../routing/CommandName";
import type { UrlParams } from "../../routing/UrlBuilder";
import { redirection } from "../redirection";
import type { Draft } from "../Reply";
import { BaseTarget, seal, valueFor } from "./BaseTarget";
import type { CheckContext, Destination, PerRequest, Target } from "./BaseTarget";

/**
 * A 303 to a command's URL. A required route parameter that `params` lacks comes from the saved
 * variable of that name, else from this request's parameters.
 */
export function redirect(command: CommandName, params?: PerRequest<UrlParams>): Target {
  return seal(new RedirectTarget(nameOf(command), params));
}

class RedirectTarget extends BaseTarget {
  readonly kind = "redirect";
  readonly isWellFormed = true;

  constructor(
    readonly command: string,
    readonly params: PerRequest<UrlParams> | undefined,
  ) {
    super();
  }

  async respond(request: RequestHelper): Promise<Draft> {
    const state = request[internal];
    const params = await valueFor(request, this.params);
    const supply = (name: string): unknown =>
      state.variables.get(name) ?? state.parameters.last(name);
    return redirection(state, state.app.urls.build(state, this.command, params, undefined, supply));
  }

  describe(): string {
    return `redirect ${this.command}`;
  }

  override check({ commands, site }: CheckContext): Problem[] {
    return commands.check(this.command, site);
  }

  override get destination(): Destination {
    return { command: this.command, params: this.params };
  }

  override get callbackPosition(): number | undefined {
    return typeof this.params === "function" ? 1 : undefined;
  }
}
