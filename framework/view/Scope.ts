import type { RequestState } from "../request/RequestState";
import type { CommandName } from "../routing/CommandName";
import type { UrlOptions, UrlParams } from "../routing/UrlBuilder";

/** What a scope gives for a name that it lacks. A variable may well be `undefined`. */
export const absent = Symbol("absent");

/** The variables that a view sees. */
export interface Scope {
  get(name: string): unknown;
  names(): Iterable<string>;
}

/** The saved variables of a request, and the helpers. A helper is only made if a view names it. */
export class RequestScope implements Scope {
  constructor(private readonly state: RequestState) {}

  get(name: string): unknown {
    const { state } = this;
    const saved = state.variables;
    const value = saved.get(name);
    if (value !== undefined) return value;
    switch (name) {
      case "message":
        return state.session.message.text;
      case "form":
        return state.forms.shown;
      case "language":
        return state.language;
      case "url":
        return (target: CommandName, params?: UrlParams, options?: UrlOptions): string =>
          state.app.urls.build(state, target, params, options);
      default:
        return saved.has(name) ? undefined : absent;
    }
  }

  names(): Iterable<string> {
    return [...this.state.variables.keys(), "message", "form", "language", "url"];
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

  names(): Iterable<string> {
    return [...this.outer.names(), ...Object.keys(this.data)];
  }
}
