import type { ts } from "ts-morph";
import type { Wiring } from "../../controller/wire";
import type { OpenTarget } from "../../dispatch/targets";
import type { Site } from "../../errors";
import { commandKey } from "../../routing/UrlBuilder";
import { instantiate } from "../walk/calls";
import { start, then } from "../walk/paths";
import { keyAt, stringOf, type Call, type Frame, type Value } from "../walk/Value";

/**
 * Finds the source of the functions that `init()` hands to qframe. The wiring has them only as
 * compiled code, so `init()` is walked too, and its calls are matched to the wiring by their place.
 */
export class InitCalls {
  readonly #calls = new Map<string, Map<string, Call>>();

  constructor(private readonly siteOf: (node: ts.Node) => Site) {}

  walk(app: Value, root: Frame): void {
    const frame = { ...root, shared: true };
    const at = { node: app.node!, args: [], path: start, frame };
    then(instantiate(app, at), (self, path) =>
      then(frame.walk.member(self, "init", { ...at, path }), (init, path) =>
        frame.walk.invoke(init, { ...at, path, self }),
      ),
    );
  }

  hear(name: string, call: Call): void {
    if (!call.frame.shared) return;
    this.#calls.set(
      name,
      (this.#calls.get(name) ?? new Map<string, Call>()).set(keyAt(call), call),
    );
  }

  /** Each filter, in order, or `undefined` for one that could not be found. */
  filters({ registry }: Wiring): (Value | undefined)[] {
    const calls = this.#named("addFilter");
    const byOrder = calls.length === registry.filters.length;
    return registry.filters.map(({ site }) => {
      const index = byOrder ? 0 : calls.findIndex((call) => this.#isAt(call, site()));
      const filter = index < 0 ? undefined : calls.splice(index, 1)[0]!.args[0];
      return filter?.shape.kind === "function" || filter?.shape.kind === "native"
        ? filter
        : undefined;
    });
  }

  /** The function of the request that a target holds. */
  functionOf(target: Exclude<OpenTarget, string>, site: Site | undefined): Value | undefined {
    const position = target.kind === "redirect" ? 1 : 0;
    const leadsThere = ({ args: [first] }: Call): boolean => {
      const name = first?.shape.kind === "class" ? first.shape.node.name?.text : stringOf(first);
      return target.kind !== "redirect" || !name || commandKey(name) === commandKey(target.command);
    };
    let calls = this.#named(target.kind).filter(
      (call) => call.args[position]?.shape.kind === "function" && leadsThere(call),
    );
    if (new Set(calls.map(({ node }) => node)).size > 1) {
      const added = [...this.#named("addCondition"), ...this.#named("addStackCondition")];
      const keys = added
        .filter((call) => this.#isAt(call, site))
        .map(({ args }) => args[1]?.shape.key);
      calls = calls.filter((call) => keys.includes(keyAt(call)));
    }
    return new Set(calls.map(({ node }) => node)).size === 1 ? calls[0]!.args[position] : undefined;
  }

  #named(name: string): Call[] {
    return [...(this.#calls.get(name)?.values() ?? [])];
  }

  #isAt({ node }: Call, site: Site | undefined): boolean {
    const { file, line } = this.siteOf(node);
    const lines = node.getText().split("\n").length;
    return site?.file === file && site.line >= line && site.line < line + lines;
  }
}
