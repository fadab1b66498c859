import type { ts } from "ts-morph";
import type { Wiring } from "../../controller/wire";
import type { Condition, StackCondition } from "../../dispatch/Conditions";
import type { OpenTarget } from "../../dispatch/targets";
import type { Site } from "../../errors";
import { commandKey } from "../../routing/CommandName";
import { trailOf } from "../source/typeOf";
import { instantiate } from "../walk/calls";
import { start, then } from "../walk/paths";
import { constant, keyAt, stringOf, type Call, type Frame, type Value } from "../walk/Value";

/**
 * Finds the source of what `init()` hands to qframe. The wiring has only values and compiled code,
 * so `init()` is walked too, and its calls are matched to the wiring by their place.
 */
export class InitCalls {
  readonly #calls = new Map<string, Map<string, Call>>();
  /** The calls of `addCondition`, by command and status. */
  readonly #conditions = new Map<string, Call>();

  constructor(private readonly place: (node: ts.Node) => Site) {}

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
    const [command, , status = constant(undefined)] = call.args;
    const key = `${commandKey(nameIn(command) ?? "")} ${status.shape.key}`;
    if (name === "addCondition") this.#conditions.set(key, call);
  }

  /** Where a condition is added, or where its target is written if a table or helper hands it on. */
  siteOf(condition: Condition | StackCondition): Site | undefined {
    const site = condition.site();
    const call =
      "command" in condition &&
      this.#conditions.get(
        `${commandKey(condition.command)} ${constant(condition.status).shape.key}`,
      );
    if (!call || !this.#isAt(call, site)) return site;
    // A target in a constant may serve many conditions, and a name in a loop many calls.
    const [command, target] = call.args.map((arg) => trailOf(arg).at(-1));
    const isOwn = (node: ts.Node | undefined): boolean => node?.parent === call.node;
    return target && !isOwn(command) && !isOwn(target) ? this.place(target) : site;
  }

  /** Where the calls of `addCondition` at a site have the name of a view or command from. */
  sitesOf(name: string, role: "view" | "command", site: Site): Site[] {
    const maker = this.#calls.get(role === "view" ? "view" : "redirect");
    return this.#named("addCondition").flatMap((call) => {
      const [command, target] = call.args;
      const given = [
        role === "view" ? target : command,
        maker?.get(target?.shape.key ?? "")?.args[0],
      ];
      return given
        .filter((value) => stringOf(value) === name && this.#isAt(call, site))
        .flatMap((value) => trailOf(value).slice(-1).map(this.place));
    });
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
      const name = nameIn(first);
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
    const { file, line } = this.place(node);
    const lines = node.getText().split("\n").length;
    return site?.file === file && site.line >= line && site.line < line + lines;
  }
}

function nameIn(command: Value | undefined): string | undefined {
  return command?.shape.kind === "class" ? command.shape.node.name?.text : stringOf(command);
}
