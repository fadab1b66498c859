import type { Problem } from "../../errors";
import { toByteString } from "../../http/messages";
import { internal } from "../../internal";
import { isReservedName, type RequestHelper } from "../../request/RequestHelper";
import { stringify } from "../../view/toJson";
import { httpCodeOf } from "../httpCodeOf";
import { jsonType, type Draft } from "../Reply";
import { BaseTarget, seal, type CheckContext, type Target, type VariableUse } from "./BaseTarget";

/** A JSON object of just these saved variables. */
export function json(...names: string[]): Target {
  return seal(new JsonTarget(Object.freeze(names)));
}

class JsonTarget extends BaseTarget {
  readonly kind = "json";

  constructor(readonly names: readonly string[]) {
    super();
  }

  respond(request: RequestHelper): Draft {
    const state = request[internal];
    const entries = this.names.map((name) => [name, state.variables.get(name)]);
    const body = toByteString(stringify(Object.fromEntries(entries)));
    const status = state.response.status ?? httpCodeOf(state);
    return { status, headers: ["content-type", jsonType], body };
  }

  describe(): string {
    return `json ${this.names.join(", ")}`.trimEnd();
  }

  get isWellFormed(): boolean {
    return this.names.every((name) => typeof name === "string");
  }

  override check({ site }: CheckContext): Problem[] {
    return this.names.filter(isReservedName).map((name) => ({
      code: "QF_BAD_CONDITION",
      message: `json() cannot send "${name}", which only views have. Save it under another name.`,
      site: site(),
    }));
  }

  override get variables(): readonly VariableUse[] {
    return this.names.map((name) => ({ name, required: false }));
  }
}
