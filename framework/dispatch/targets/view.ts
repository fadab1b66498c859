import { headerValue } from "../../http/headers";
import { asksForPart, partHeaders } from "../../http/partOfPage";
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

/** A view, with its own HTTP code or content type. A request for part of a page gets `fragment`. */
export function view(
  name: string,
  options: { status?: number; contentType?: string; fragment?: string } = {},
): Target {
  const status = options.status === undefined ? undefined : checkHttpStatus(options.status);
  return seal(new ViewTarget(name, status, options.contentType, options.fragment));
}

export class ViewTarget extends BaseTarget {
  readonly kind = "view";

  constructor(
    readonly name: string,
    readonly status?: number,
    readonly contentType?: string,
    readonly fragment?: string,
  ) {
    super();
  }

  respond(request: RequestHelper, views: ViewFolder): Draft {
    const state = request[internal];
    const { language } = state;
    const { fragment } = this;
    const name = fragment !== undefined && asksForPart(state.http) ? fragment : this.name;
    views.refresh();
    const page = renderView(views, views.get(name, language), language, new RequestScope(state));
    const body = page.bytes;
    const type = withCharset(this.contentType);
    noteMessageShown(state, type, body);
    const status = state.response.status ?? this.status ?? httpCodeOf(state);
    const headers = ["content-type", type];
    if (fragment !== undefined) headers.push("vary", partHeaders);
    return { status, headers, body, pieces: page.pieces, view: name };
  }

  describe(): string {
    const status = this.status === undefined ? "" : ` (${this.status})`;
    const fragment = this.fragment === undefined ? "" : `, fragment ${this.fragment}`;
    return `view ${this.name}${status}${fragment}`;
  }

  get isWellFormed(): boolean {
    const { name, fragment = "" } = this;
    return typeof name === "string" && typeof fragment === "string";
  }

  override get views(): readonly ViewUse[] {
    const { name, contentType, fragment } = this;
    const whole = { name, contentType, isFragment: false };
    return fragment === undefined
      ? [whole]
      : [whole, { name: fragment, contentType, isFragment: true }];
  }
}

function withCharset(contentType: string | undefined): string {
  if (contentType === undefined) return htmlType;
  return headerValue(/charset=/i.test(contentType) ? contentType : `${contentType}; charset=utf-8`);
}
