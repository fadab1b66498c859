import type { Wiring } from "../../controller/wire";
import type { Condition, StackCondition } from "../../dispatch/Conditions";
import { Dispatcher } from "../../dispatch/Dispatcher";
import { SimpleDispatcher } from "../../dispatch/SimpleDispatcher";
import { StackDispatcher } from "../../dispatch/StackDispatcher";
import type { Site } from "../../errors";
import { commandKey } from "../../routing/CommandName";
import { commonPartOf } from "../domain/commonPartOf";
import { effectsOf } from "../domain/effects";
import type { Call, Effect, Frame, Value } from "../domain/model";
import { andThen, current, emptyPath } from "../domain/paths";
import {
  classNameOf,
  constant,
  inputsOf,
  madeAt,
  originsOf,
  stringOf,
  trailOf,
} from "../domain/values";
import type { AbstractInterpreter } from "../interpreter/AbstractInterpreter";
import { instantiate } from "../interpreter/calls";
import type { Pipeline } from "../libraries/qframe/pipeline";
import { ts } from "../program/compiler";
import { siteOf, siteOfPosition, startOfFile } from "../program/sites";
import { methodCalledBy, namePathOf, nodesIn } from "../program/syntax";
import { findClass } from "./findClass";
import type { Gap } from "./Gap";

/**
 * The source of what `init()` and `open()` hand to qframe. The wiring has only values and compiled
 * code, so both methods are walked, and their calls are matched to the wiring by their place.
 */
export class Setup {
  /** Where to point when nothing better is known. */
  readonly site: Site;
  readonly pipeline: Pipeline;
  /** Whether the conditions alone decide what answers a request. */
  readonly isTabular: boolean;
  /** Each call of `addService`, with the class that it is given, and the object if that is sure. */
  readonly services: readonly {
    readonly node: ts.Node;
    readonly type: Value | undefined;
    readonly instance?: Value;
  }[];
  /** All that `init()` and `open()` do. */
  readonly effects: Effect[] = [];
  readonly gaps: Gap[] = [];
  readonly #calls = new Map<string, Call[]>();
  /** The last call of `addCondition` for each command and status. */
  readonly #conditionCalls = new Map<string, Call>();

  constructor(
    wiring: Wiring,
    className: string,
    appFile: string,
    interpreter: AbstractInterpreter,
  ) {
    const type = findClass(className, appFile, interpreter.frame);
    this.site = type?.node ? siteOf(type.node) : startOfFile(appFile);
    for (const method of type ? ["init", "open"] : []) this.#walk(type!, method, interpreter);
    for (const call of this.#callsOf("addCondition")) {
      const [command, , status = constant(undefined)] = call.args;
      const name = classNameOf(command) ?? stringOf(command) ?? "";
      this.#conditionCalls.set(conditionKey(name, status), call);
    }

    const { filters, wrappers } = wiring.registry;
    const guarded = wiring.commands.guardedPackages;
    // One call is there once for each path, since each may pass other guards.
    const guardCalls = effectsOf("setup", this.effects).flatMap(({ method, call }) =>
      method === "guardPackage" ? [call] : [],
    );
    this.pipeline = {
      filters: this.#functionsOf("filter", "addFilter", filters),
      wrappers: this.#functionsOf("wrapper", "addWrapper", wrappers),
      guardedFolders: guarded.map(({ folder, path, site }) => {
        const here = guardCalls.filter((call) => isAt(call, site()));
        const named = here.filter(({ args }) => stringOf(args[0]) === folder);
        const calls = named.length > 0 ? named : here.slice(0, 1);
        return { folder, path, lists: calls.flatMap(({ args }) => args[1] ?? []) };
      }),
    };
    this.services = this.#findServices(interpreter);
    this.isTabular = isTabular(wiring.dispatcher);
    if (!this.isTabular) {
      const { name } = wiring.dispatcher.constructor;
      this.gaps.push({
        at: findClass(name, undefined, interpreter.frame)?.node ?? this.site,
        message: `${name} chooses targets with code of its own, so statuses, and the variables of the views it chooses, are unchecked.`,
        advice: "Use conditions where they will do.",
      });
    }
  }

  /** Where a condition is added, or where its target is written if a table or helper hands it on. */
  siteOf(condition: Condition | StackCondition): Site {
    const site = condition.site() ?? this.site;
    const call = "command" in condition && this.#callOf(condition);
    if (!call) return site;
    // A target in a constant may serve many conditions, and a name in a loop many calls.
    const [command, target] = call.args.map((arg) => trailOf(arg).at(-1));
    const isOwn = (node: ts.Node | undefined): boolean => node?.parent === call.node;
    return target && !isOwn(command) && !isOwn(target) ? siteOf(target) : site;
  }

  /** Where the calls of `addCondition` at a site have the name of a view or a command from. */
  sitesOfName(name: string, role: "view" | "command", site: Site): Site[] {
    return this.#callsOf("addCondition")
      .filter((call) => isAt(call, site))
      .flatMap(({ args: [command, target] }) => [
        role === "view" ? target : command,
        ...inputsOf(target),
      ])
      .filter((value) => stringOf(value) === name)
      .flatMap((value) => trailOf(value).slice(-1).map(siteOf));
  }

  /** Where the texts are written from which the calls of `addCondition` at a site make a view's name. */
  sitesBehindViewAt(site: Site): Site[] {
    const isRedirect = (node: ts.Node): boolean =>
      ts.isCallExpression(node) && namePathOf(node.expression)?.at(-1) === "redirect";
    return this.#callsOf("addCondition")
      .filter((call) => isAt(call, site) && !trailOf(call.args[1]).some(isRedirect))
      .flatMap(({ args: [, target] }) => (target ? [...originsOf(target)] : []))
      .flatMap((value) => trailOf(value).slice(-1).map(siteOf));
  }

  /** The function of the request that a condition's target holds, such as that of `redirectTo`. */
  functionOf(condition: Condition | StackCondition): Value | undefined {
    const own = "command" in condition && this.#callOf(condition);
    const calls = own
      ? [own]
      : ["addCondition", "addStackCondition"]
          .flatMap((method) => this.#callsOf(method))
          .filter((call) => isAt(call, condition.site()));
    const functions = calls.flatMap(({ args }) => inputsOf(args[1])).filter(isCallable);
    const nodes = new Set(functions.map((one) => trailOf(one).at(-1)));
    return nodes.size === 1 ? functions[0] : undefined;
  }

  /** Whether some call of `configure` names a setting, or may, whatever value it has here. */
  mayConfigure(setting: string): boolean {
    return this.#callsOf("configure").some(({ args: [settings], path }) => {
      const content = settings && current(settings, path).content;
      return content?.kind !== "object" || content.open || content.members.has(setting);
    });
  }

  #callOf(condition: Condition): Call | undefined {
    const call = this.#conditionCalls.get(
      conditionKey(condition.command, constant(condition.status)),
    );
    return call && isAt(call, condition.site()) ? call : undefined;
  }

  #callsOf(method: string): readonly Call[] {
    return this.#calls.get(method) ?? [];
  }

  #walk(type: Value, method: string, interpreter: AbstractInterpreter): void {
    const { result, effects } = interpreter.run((root: Frame) => {
      const at = { node: type.node!, args: [], path: emptyPath, frame: { ...root, shared: true } };
      return andThen(instantiate(type, at), (self, path) =>
        andThen(interpreter.member(self, method, { ...at, path }), (body, path) =>
          interpreter.invoke(body, { ...at, path, self }),
        ),
      );
    });
    if (!result) {
      const message = `${method}() has too many paths to follow, so a part of it is unchecked.`;
      this.gaps.push({ at: this.site, message });
    }
    this.effects.push(...effects);
    // Several paths may make one call, and both walks make those of the constructor.
    const known = new Set([...this.#calls.values()].flat().map(madeAt));
    for (const { method, call } of effectsOf("setup", effects)) {
      if (known.has(madeAt(call))) continue;
      known.add(madeAt(call));
      if (!this.#calls.has(method)) this.#calls.set(method, []);
      this.#calls.get(method)!.push(call);
    }
  }

  /** The source of each filter or wrapper, in their order. */
  #functionsOf(
    kind: string,
    method: string,
    added: readonly { site: () => Site | undefined }[],
  ): (Value | undefined)[] {
    const calls = [...this.#callsOf(method)];
    const isInOrder = calls.length === added.length;
    return added.map(({ site }) => {
      const index = isInOrder ? 0 : calls.findIndex((call) => isAt(call, site()));
      const found = index < 0 ? undefined : calls.splice(index, 1)[0]!.args[0];
      if (found && isCallable(found)) return found;
      const message = `The source of this ${kind} could not be found, so variables may go unchecked.`;
      this.gaps.push({ at: site() ?? this.site, message });
      return undefined;
    });
  }

  /** A call that neither walk came to, such as one in a callback, is looked at on its own. */
  #findServices(interpreter: AbstractInterpreter): Setup["services"] {
    const added = effectsOf("setup", this.effects).filter(({ method }) => method === "addService");
    const walked = this.#callsOf("addService").map((call) => {
      const onEachPath = added.filter((one) => madeAt(one.call) === madeAt(call));
      const instance = commonPartOf(onEachPath.map((one) => one.call.args[1]));
      return { node: call.node, type: call.args[0], instance };
    });
    const nodes = new Set(walked.map(({ node }) => node));
    const others = interpreter.app.files
      .flatMap((file) => nodesIn(file, ts.isCallExpression))
      .filter(
        (node) => methodCalledBy(node) === "addService" && !nodes.has(node) && node.arguments[0],
      )
      .flatMap((node): Setup["services"] => {
        const { result } = interpreter.run((frame) =>
          interpreter.evaluate(node.arguments[0]!, emptyPath, frame),
        );
        return result?.map(({ value }) => ({ node, type: value })) ?? [{ node, type: undefined }];
      });
    return [...walked, ...others];
  }
}

function conditionKey(command: string, status: Value): string {
  return `${commandKey(command)} ${status.content.id.serial}`;
}

function isCallable({ content }: Value): boolean {
  return content.kind === "function" || "call" in content;
}

function isAt({ node }: Call, site: Site | undefined): boolean {
  const { file, line } = siteOf(node);
  const lastLine = siteOfPosition(node.getSourceFile(), node.end).line;
  return site?.file === file && site.line >= line && site.line <= lastLine;
}

function isTabular({ getNext, dispatch }: Dispatcher): boolean {
  const isStandard = [SimpleDispatcher, StackDispatcher].some(
    (one) => one.prototype.getNext === getNext,
  );
  return isStandard && dispatch === Dispatcher.prototype.dispatch;
}
