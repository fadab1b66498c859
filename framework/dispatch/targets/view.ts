import { headerValue } from "../../http/headers";
import { internal } from "../../internal";
import type { RequestHelper } from "../../request/RequestHelper";
import { checkHttpStatus } from "../../request/ResponseChanges";
import { renderView } from "../../view/renderView";
import { RequestScope } from "../../view/Scope";
import type { ViewFolder } from "../../view/ViewFolder";
import { httpCodeOf } from "../httpCodeOf";
import { noteMessageShown } from "../noteMessageShown";
import { htmlType, type Draft } from "../Reply";
import { BaseTarget, seal, type Target, type ViewUse } from "./BaseTarget";

/** A view, with its own HTTP code or content type. */
export function view(
  name: string,
  options: { status?: number; contentType?: string } = {},
): Target {
  const status = options.status === undefined ? undefined : checkHttpStatus(options.status);
  return seal(new ViewTarget(name, status, options.contentType));
}

export class ViewTarget extends BaseTarget {
  readonly kind = "view";

  constructor(
    readonly name: string,
    readonly status?: number,
    readonly contentType?: string,
  ) {
    super();
  }

  respond(request: RequestHelper, views: ViewFolder): Draft {
    const state = request[internal];
    const { language } = state;
    const { name } = this;
    views.refresh();
    const body = renderView(views, views.get(name, language), language, new RequestScope(state));
    const type = withCharset(this.contentType);
    noteMessageShown(state, type);
    const status = state.response.status ?? this.status ?? httpCodeOf(state);
    return { status, headers: ["content-type", type], body, view: name };
  }

  describe(): string {
    return `view ${this.name}${this.status === undefined ? "" : ` (${this.status})`}`;
  }

  get isWellFormed(): boolean {
    return typeof this.name === "string";
  }

  override get views(): readonly ViewUse[] {
    return [{ name: this.name, contentType: this.contentType, isFragment: false }];
  }
}

function withCharset(contentType: string | undefined): string {
  if (contentType === undefined) return htmlType;
  return headerValue(/charset=/i.test(contentType) ? contentType : `${contentType}; charset=utf-8`);
}
