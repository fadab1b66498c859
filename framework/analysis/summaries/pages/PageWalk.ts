import { choicesOf, testAbsent } from "../../domain/branches";
import { recordGap } from "../../domain/effects";
import { identity } from "../../domain/Identity";
import { mergeStates } from "../../domain/mergePaths";
import type { Call, Frame, Observer, Path, Place, Text, Value } from "../../domain/model";
import { current, pathWith, sampled, withState } from "../../domain/paths";
import { eitherText, markup, noText } from "../../domain/texts";
import { constant, itemsOf, list, madeAt, native, nativeFunction } from "../../domain/values";
import { trailOf, unknown } from "../../domain/values";
import { runStatements } from "../../interpreter/runStatements";
import { parameterNameOf } from "../../libraries/qframe/request";
import { ts } from "../../program/compiler";
import { userOf } from "../../program/syntax";
import { testsAround } from "../../program/testsAround";
import { viewOf, type View } from "../../program/View";
import type { ViewFiles } from "../../program/ViewFiles";
import { describeRead } from "./describeRead";
import { givesWay, helpersOf, namesTestedByTypeIn } from "./helpers";
import { isReadyForMiss, isMissCertain } from "./misses";
import { namesMatching } from "./namesMatching";
import type { Occasion, ViewEvent } from "./Page";
import { isDropped, losesBody, printersOf } from "./printers";

/** The variables that a view sees. If `open`, it may see others. */
export interface Scope {
  readonly variables: ReadonlyMap<string, Value>;
  readonly open: boolean;
}

const absent = constant(undefined);
const layoutSlot = identity.named("state", "layout");
const localsIdentity = identity.named("library", "locals");

/** Renders one page as the view engine would, with what is known of its variables. */
export class PageWalk implements Observer {
  readonly events = new Map<View, ViewEvent[]>();
  /** The calls of `include` and `layout` that are under way. */
  readonly #includes: ts.Node[] = [];
  readonly #helpers: ReadonlyMap<string, Value>;

  constructor(
    private readonly occasion: Occasion,
    private readonly views: ViewFiles,
  ) {
    this.#helpers = helpersOf(occasion, (node, event) => {
      this.record(viewOf(node) ?? occasion.view, event);
    });
  }

  record(view: View, event: ViewEvent): void {
    if (!this.events.has(view)) this.events.set(view, []);
    this.events.get(view)!.push(event);
  }

  onRead(owner: Value, at: Place): void {
    const view = viewOf(at.node);
    if (this.occasion.role === "alone") return;
    if (!view) return this.#onReadInHelper(owner, at);
    // This is `locals.user.name`, where there is no `user`.
    const origin = trailOf(owner).at(-1);
    if (owner.content === absent.content && origin && ts.isPropertyAccessExpression(origin)) {
      this.#miss(view, origin.name.text, [], { ...at, node: origin.name });
    }
    const { expression } = at.node as ts.AccessExpression | ts.ForOfStatement;
    const known = describeRead(owner, at, this.#includes, expression);
    this.record(view, { kind: "read", node: at.node, ...known });
  }

  /** A helper of the app's reads from an argument of a view's, with no test of its own before. */
  #onReadInHelper(owner: Value, at: Place): void {
    const { node: read } = at;
    const node = trailOf(owner).find(viewOf);
    if (!node || !ts.isCallExpression(node.parent) || !ts.isPropertyAccessExpression(read)) return;
    if (ts.isOptionalChain(read) || testsAround(read).length > 0) return;
    const method =
      ts.isCallExpression(read.parent) && read.parent.expression === read
        ? read.name.text
        : undefined;
    const known = describeRead(owner, { ...at, node }, this.#includes, node);
    this.record(viewOf(node)!, { kind: "passed", node, method, ...known });
  }

  onArgument(parameter: ts.ParameterDeclaration, value: Value): void {
    const view = viewOf(parameter);
    if (!view?.code?.parameters.includes(parameter)) return;
    this.record(view, { kind: "argument", parameter, value });
  }

  /** All that a view can print, inside its layout if it asks for one. */
  render(view: View, scope: Scope, outer: Path, caller: Frame): Text | undefined {
    this.record(view, { kind: "start", isChosen: this.#includes.some(isChoice) });
    if (!view.code) {
      this.record(view, { kind: "unfinished" });
      return undefined;
    }
    const { body } = view.code;
    // A partial that includes itself shows nothing new the third time.
    if (caller.running.filter((node) => node === body).length > 1) return noText;
    const frame: Frame = {
      interpreter: caller.interpreter,
      id: identity.made(body, caller.id),
      running: [...caller.running, body],
      scope: this.#lookUpIn(view, scope, outer),
    };
    const start = pathWith(withState(outer, layoutSlot, undefined), { output: noText });
    const ends = runStatements(body.statements, [start], frame).map(({ path }) => {
      if (sampled.isOn(path) && !sampled.isOn(outer)) {
        const message = "This view has so many paths that only a sample of them is checked.";
        recordGap({ node: body, path, frame }, message);
      }
      // Only a view's layout, and the changes to what it gives the layout, outlast its code.
      const layout = path.state.get(layoutSlot);
      const state = withState(outer, layoutSlot, layout).state;
      const { changes } = layout ? path : outer;
      return { path: pathWith(path, { locals: outer.locals, changes, state }) };
    });
    const texts = mergeStates(ends).map(({ path }) => {
      const text = path.output ?? noText;
      const layout = path.state.get(layoutSlot);
      if (!layout) return text;
      const call = { node: layout.node!, args: itemsOf(layout), path, frame };
      return this.#include(view, scope, call, text);
    });
    return texts.reduce<Text | undefined>(eitherText, undefined) ?? noText;
  }

  /** Gives the function by which a view's code finds the names that it does not declare. */
  #lookUpIn(view: View, scope: Scope, outer: Path): Frame["scope"] {
    const find = (name: string, isOptional: boolean): Value | undefined =>
      engine.get(name) ??
      this.#variable(view, name, scope, outer) ??
      (isOptional && givesWay(name) ? undefined : this.#helpers.get(name));
    const anyValue = (name: string): Value => unknown(identity.named("variable", name));
    const optional = (name: string, node: ts.Node): Value => {
      if (scope.open) return anyValue(name);
      this.record(view, { kind: "optional", node, name, known: [...scope.variables.keys()] });
      return { ...absent, node };
    };
    const locals = native(localsIdentity, {
      member: (name, { node }) => find(name, true) ?? optional(name, node),
    });
    const functions = {
      ...printersOf(view, this.occasion.format, [...this.#includes], (event) =>
        this.record(view, event),
      ),
      include: (call: Call) => {
        const text = this.#include(view, scope, call);
        if (isDropped(call.node, text)) this.record(view, { kind: "dropped", node: call.node });
        return [{ value: markup(madeAt(call), text), path: call.path }];
      },
      layout: ({ node, args, path }: Call) => [
        { value: absent, path: withState(path, layoutSlot, { ...list(layoutSlot, args), node }) },
      ],
    };
    const engine: Map<string, Value> = new Map([["locals", locals]]);
    for (const [name, call] of Object.entries(functions))
      engine.set(name, nativeFunction(name, call));

    return (name, at) => {
      if (!engine.has(name)) this.record(view, { kind: "name", node: at.node });
      const value = find(name, namesTestedByTypeIn(view).has(name));
      if (value) return value;
      if (name in globalThis) return unknown(identity.named("library", name));
      if (ts.isTypeOfExpression(userOf(at.node))) return optional(name, at.node);
      if (!scope.open || this.occasion.role === "alone")
        this.#miss(view, name, [...scope.variables.keys()], at);
      return anyValue(name);
    };
  }

  #variable(view: View, name: string, scope: Scope, path: Path): Value | undefined {
    const value = scope.variables.get(name);
    if (!value) return undefined;
    const { command, role } = this.occasion;
    const isPresent =
      role === "error" ||
      // A guard may know of a filter's variable by ways that cannot be followed.
      (command !== undefined && command.guards.length > 0 && command.filtered.has(name)) ||
      command?.requiredParameters.includes(parameterNameOf(value) ?? "") ||
      testAbsent(value, path).every(({ holds }) => !holds);
    this.record(view, { kind: "variable", name, value, isPresent });
    return value;
  }

  #miss(view: View, name: string, known: string[], at: Place): void {
    if (isReadyForMiss(name, at)) return;
    const isCertain = isMissCertain(name, at, this.#includes, this.occasion);
    this.record(view, { kind: "miss", node: at.node, name, known, isCertain });
  }

  /** `include(name, data)`, or with a `body` the same for a layout. */
  #include(from: View, scope: Scope, call: Call, body?: Text): Text {
    const { node, path, frame } = call;
    const [name = absent, data = absent] = call.args;
    const { language } = this.occasion;
    const names =
      choicesOf(name, path, frame)?.map(String) ?? namesMatching(name, from, this.views);
    const missing = (names ?? []).filter((one) => !this.views.locate(one, language, from));
    this.record(from, { kind: "include", node, missing, isComputed: !names });

    const inner = withData(scope, data, call);
    if (body) inner.variables.set("body", markup(identity.named("library", "body"), body));
    const unread: Text = body ?? { kind: "hole", node, raw: true };
    this.#includes.push(node);
    const texts = (names ?? [])
      .flatMap((one) => this.views.find(one, language, from) ?? [])
      .map((view): Text => {
        const text = this.render(view, inner, path, { ...frame, id: madeAt(call) }) ?? unread;
        if (!body || !losesBody(view, text, body)) return text;
        this.record(view, { kind: "bodiless" });
        return { kind: "sequence", parts: [text, body] };
      });
    this.#includes.pop();
    return texts.reduce<Text | undefined>(eitherText, undefined) ?? unread;
  }
}

/** A scope with the members of `data` in front. */
export function withData(
  scope: Scope,
  data: Value,
  at: Place,
): Scope & { variables: Map<string, Value> } {
  const { content } = current(data, at.path);
  const variables = new Map([
    ...scope.variables,
    ...(content.kind === "object" ? content.members : []),
  ]);
  const isComputed =
    content.kind === "object"
      ? content.open || content.class !== undefined
      : content.kind !== "constant" && content.id !== localsIdentity;
  if (isComputed && !scope.open) {
    const message = "This data is computed, so the variables of the view it goes to are unchecked.";
    recordGap(at, message, "Pass it under a name, as in { item }.");
  }
  return { variables, open: scope.open || isComputed };
}

function isChoice(include: ts.Node): boolean {
  const [name] = (include as ts.CallExpression).arguments;
  return !name || !ts.isStringLiteralLike(name) || testsAround(include).length > 0;
}
