import { QframeError } from "../../errors";
import { internal } from "../../internal";
import type { RequestHelper } from "../../request/RequestHelper";
import { httpCodeOf } from "../httpCodeOf";
import type { Draft } from "../Reply";
import { BaseTarget, seal, type Target, type VariableUse } from "./BaseTarget";

/**
 * Sends a saved variable as a file: a `File`, or `{ name, type?, body }` whose body is text, bytes,
 * a `Blob` or a stream. With `inline`, the browser shows it, if its type can hold no script.
 */
export function download(variable: string, options: { inline?: boolean } = {}): Target {
  return seal(new DownloadTarget(variable, options.inline === true));
}

class DownloadTarget extends BaseTarget {
  readonly kind = "download";

  constructor(
    private readonly variable: string,
    private readonly inline: boolean,
  ) {
    super();
  }

  async respond(request: RequestHelper): Promise<Draft> {
    const state = request[internal];
    const { fileOf, sendFile } =
      require("../../http/sendFile") as typeof import("../../http/sendFile");
    const file = fileOf(state.variables.get(this.variable));
    if (!file) {
      const fault = state.variables.has(this.variable) ? "saved something else" : "did not save it";
      throw new QframeError(
        "QF_BAD_RESPONSE",
        `download("${this.variable}") needs a File, or { name, body } whose body is text, bytes, a ` +
          `Blob or an unread stream. ${state.trail.command} ${fault}. ` +
          `Write request.saveVar("${this.variable}", { name: "notes.txt", body: text }).`,
      );
    }
    const status = state.response.status ?? httpCodeOf(state);
    return { status, ...(await sendFile(file, this.inline, request.signal)) };
  }

  describe(): string {
    return `download ${this.variable}${this.inline ? " (inline)" : ""}`;
  }

  get isWellFormed(): boolean {
    return typeof this.variable === "string";
  }

  override get variables(): readonly VariableUse[] {
    return [{ name: this.variable, required: true }];
  }
}
