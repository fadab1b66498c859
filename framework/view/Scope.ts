import type { RequestState } from "../request/RequestState";
import type { CommandName } from "../routing/CommandName";
import type { UrlContext, UrlOptions, UrlParams } from "../routing/UrlBuilder";
import { assetUrl } from "./assetUrl";
import { toJson } from "./toJson";

/** What a scope gives for a name that it lacks. A variable may well be `undefined`. */
export const absent = Symbol("absent");

/**
 * Helpers whose names an app may use for variables of its own. So they are not in `locals`, and a
 * view that asks for the `typeof` one does not get it.
 */
export const overridableHelpers: readonly string[] = ["asset", "toJson", "messageKind"];

/** The variables that a view sees. */
export interface Scope {
  get(name: string): unknown;
  /** The helper of one of the `overridableHelpers`. It is asked for when `get` has nothing. */
  getHelper(name: string): unknown;
  names(): Iterable<string>;
}

/** The helpers that every view has, even one for `request.render`. Each is only made if a view names it. */
export class DetachedScope implements Scope {
  constructor(
    protected readonly state: RequestState,
    private readonly context: UrlContext,
  ) {}

  get(name: string): unknown {
    if (name === "language") return this.context.language;
    if (name !== "url") return absent;
    return (target: CommandName, params?: UrlParams, options?: UrlOptions): string =>
      this.state.app.urls.build(this.context, target, params, options);
  }

  getHelper(name: string): unknown {
    if (name === "asset") return (path: string): string => assetUrl(this.state, path);
    return name === "toJson" ? toJson : absent;
  }

  names(): Iterable<string> {
    return ["language", "url"];
  }
}

/** What a page sees: the request's saved variables, message and form too. */
export class RequestScope extends DetachedScope {
  constructor(state: RequestState) {
    super(state, state);
  }

  override get(name: string): unknown {
    const { variables, session, forms } = this.state;
    const value = variables.get(name);
    if (value !== undefined || variables.has(name)) return value;
    if (name === "message") return session.message.text;
    if (name === "messageKind") return session.message.kind || absent;
    return name === "form" ? forms.shown : super.get(name);
  }

  override getHelper(name: string): unknown {
    return name === "messageKind" ? "" : super.getHelper(name);
  }

  override names(): Iterable<string> {
    const { variables, session } = this.state;
    const kind = session.message.kind ? ["messageKind"] : [];
    return [...variables.keys(), "message", ...kind, "form", ...super.names()];
  }
}

/** The data passed to an include or layout, in front of what its caller sees. */
export class DataScope implements Scope {
  constructor(
    private readonly data: object,
    private readonly outer: Scope,
  ) {}

  get(name: string): unknown {
    const data = this.data as Record<string, unknown>;
    return Object.hasOwn(data, name) ? data[name] : this.outer.get(name);
  }

  getHelper(name: string): unknown {
    return this.outer.getHelper(name);
  }

  names(): Iterable<string> {
    return [...this.outer.names(), ...Object.keys(this.data)];
  }
}
