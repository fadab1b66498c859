import { QframeError } from "../../errors";
import { internal } from "../../internal";
import type { RequestHelper } from "../../request/RequestHelper";
import { noteMessageShown } from "../noteMessageShown";
import type { Draft } from "../Reply";
import { BaseTarget, seal, type Target } from "./BaseTarget";

/** The web `Response` that a function returns: a stream of events, or anything else. */
export function respond(make: (request: RequestHelper) => Response | Promise<Response>): Target {
  return seal(new RespondTarget(make));
}

class RespondTarget extends BaseTarget {
  readonly kind = "respond";

  constructor(readonly make: (request: RequestHelper) => Response | Promise<Response>) {
    super();
  }

  async respond(request: RequestHelper): Promise<Draft> {
    const state = request[internal];
    const response = await this.make(request);
    const isResponse = typeof response?.headers?.has === "function";
    if (!isResponse || response.bodyUsed || response.status < 200) {
      const message = `respond() of ${state.trail.command} must return a new web Response each time.`;
      throw new QframeError("QF_BAD_RESPONSE", message);
    }
    const adapter = require("../../http/fetchAdapter") as typeof import("../../http/fetchAdapter");
    const draft = adapter.fromWebResponse(response);
    noteMessageShown(state, response.headers.get("content-type") ?? "");
    return { ...draft, status: state.response.status ?? draft.status };
  }

  describe(): string {
    return "respond";
  }

  get isWellFormed(): boolean {
    return typeof this.make === "function";
  }

  override get callbackPosition(): number {
    return 0;
  }
}
