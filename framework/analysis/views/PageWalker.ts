import { ts } from "ts-morph";
import type { Site } from "../../errors";
import { describeUrl } from "../commands/describeRequest";
import { savedOn } from "../commands/requestState";
import type { Model, Page, ViewModel } from "../Model";
import { trailOf } from "../source/typeOf";
import { escapedSlot } from "../walk/calls";
import { current, either, start, thin, thinnedSlot, withSlot } from "../walk/paths";
import { runStatements } from "../walk/runStatements";
import { choicesOf, isAbsent, isTruthy } from "../walk/tests";
import { constant, keyAt, list, native, record, stringOf, unknown } from "../walk/Value";
import type { Call, Frame, Path, Place, Result, Text, Value } from "../walk/Value";
import { documentsOf, type Document } from "./documentsOf";
import { isTrusted, printed } from "./printed";
import { readLinks } from "./readLinks";
import type { Views } from "./Views";

/** The variables that a view sees. If `open`, it may see others. */
interface Scope {
  readonly variables: ReadonlyMap<string, Value>;
  readonly open: boolean;
}

const nothing: Text = { kind: "sequence", parts: [] };
const absent = constant(undefined);
const layoutSlot = "layout";

/** Renders pages with what is known of their variables, and records what each view does. */
export class PageWalker {
  #page!: Page;
  #url: Value;

  constructor(
    private readonly model: Pick<Model, "seen" | "siteOf" | "sources">,
    private readonly views: Views,
    private readonly frame: Frame,
  ) {
    this.#url = describeUrl(model.seen);
  }

  /** Fills in the page's links. */
  render(page: Page, variables: Scope["variables"], path: Path = start): void {
    this.#page = page;
    const text = this.#render(page.view, { variables, open: page.loose }, path, this.frame);
    for (const document of page.plain ? [] : documentsOf(text)) {
      page.links.push(...readLinks(document, (offset) => this.#siteAt(document, offset)));
    }
  }

  /** Hears of each property read, in a view or not. */
  onMember(owner: Value, { node, path }: Place): void {
    const view = this.views.viewOf(node);
    if (!view || !this.#page) return;
    const read = trailOf(owner).at(-1);
    if (owner.shape === absent.shape && read && ts.isPropertyAccessExpression(read)) {
      this.#miss(view, read.name, read.name.text, { variables: new Map(), open: false }, path);
    }
    if (this.#page.loose || isAbsent(owner, path).every(({ holds }) => !holds)) {
      if (!view.reads.has(node)) view.reads.set(node, "vouched");
    } else if (view.reads.get(node) !== "certain") {
      const tested = [...path.facts.values()].some(
        (f) => f.subject?.node && this.views.viewOf(f.subject.node),
      );
      view.reads.set(node, tested ? "conditional" : "certain");
    }
  }

  /** Hears of each argument. A function that is written as one has its types from its place. */
  onArgument(parameter: ts.ParameterDeclaration, value: Value): void {
    const view = this.views.viewOf(parameter);
    if (!view || this.#page.loose || ts.isCallExpression(parameter.parent.parent)) return;
    const values = view.parameters.get(parameter) ?? new Map<number, Value>();
    view.parameters.set(
      parameter,
      values.set(this.frame.walk.idOf(...trailOf(value.list ?? value)), value),
    );
  }

  /** Hears of each call that cannot be followed, such as `form.value("name")`. */
  onUnknownCall({ self, args: [name] }: Call): void {
    const text = self?.shape.key === "form" && stringOf(name);
    if (text && name?.node)
      this.#page.formNames.set(name.node, [...(this.#page.formNames.get(name.node) ?? []), text]);
  }

  #siteAt({ pieces, starts }: Document, offset: number): Site {
    const index = starts.findLastIndex((one) => one <= offset);
    const piece = pieces[index]!;
    if (piece.kind !== "literal" || piece.offset === undefined) {
      return this.model.siteOf(piece.kind === "url" ? piece.call.node : piece.node);
    }
    return this.views.siteAt(
      this.views.viewOf(piece.node)!,
      piece.offset + offset - starts[index]!,
    );
  }

  #render(view: ViewModel, scope: Scope, outer: Path, caller: Frame): Text {
    const body = this.views.bodyOf(view, this.model.sources);
    view.reached = true;
    this.views.computed ||= !body;
    if (!body) return { kind: "hole", node: this.model.sources.appFiles[0]!, raw: true };
    if (caller.running.filter((node) => node === body).length > 1) return nothing;
    const own = this.#builtIns(view, scope, outer);
    const frame: Frame = {
      walk: caller.walk,
      id: caller.walk.idOf(caller.id, body),
      running: [...caller.running, body],
      scope: (name, at) => {
        const value = this.#variable(view, name, scope, outer) ?? own.get(name);
        if (value) return value;
        if (name in globalThis) return unknown(name);
        if (scope.open) return unknown(`variable ${name}`);
        if (ts.isTypeOfExpression(at.node.parent)) return absent;
        this.#miss(view, at.node, name, scope, at.path);
        return unknown(`variable ${name}`);
      },
    };
    // A partial that includes itself starts afresh.
    const slots = new Map([...outer.slots].filter(([slot]) => slot !== layoutSlot));
    const path = { ...outer, slots, output: nothing };
    const ends = runStatements(body.statements, [path], frame).map(({ path }) => {
      if (path.slots.has(thinnedSlot) && !outer.slots.has(thinnedSlot)) {
        this.model.seen.gaps.set(
          body,
          "This view has so many paths that only a sample of them is checked.",
        );
      }
      const kept = [...path.slots].filter(([slot]) => slot === layoutSlot || outer.slots.has(slot));
      return { path: { ...path, slots: new Map(kept) } };
    });

    const texts = thin(ends, { matters: () => false }).map(({ path }): Text => {
      const text = path.output ?? nothing;
      const layout = path.slots.get(layoutSlot);
      if (layout?.shape.kind !== "list") return text;
      const call = { node: layout.node!, args: layout.shape.items, path, frame };
      return this.#include(view, scope, call, markup("body", text));
    });
    return texts.reduce<Text | undefined>(either, undefined) ?? nothing;
  }

  #variable(view: ViewModel, name: string, scope: Scope, path: Path): Value | undefined {
    const value = scope.variables.get(name);
    if (!value || this.#page.loose) return value;
    const { command } = this.#page;
    // A guard may know of a filter's variable by ways that cannot be followed.
    const vouched = command === undefined || (command.guarded && command.filtered.has(name));
    const parameter = /^request\.get(?:Param|Int)\("(.*)"\)$/.exec(value.shape.key)?.[1];
    const present =
      vouched ||
      command.required.includes(parameter!) ||
      isAbsent(value, path).every(({ holds }) => !holds);
    const values = view.variables.get(name) ?? new Map();
    const key = `${this.frame.walk.idOf(...trailOf(value))} ${present}`;
    view.variables.set(name, values.set(key, { value, present }));
    return value;
  }

  #miss(view: ViewModel, node: ts.Node, name: string, scope: Scope, path: Path): void {
    // Any test of `locals.name` counts, also one such as `Array.isArray` whose answer is not known.
    const mention = new RegExp(`\\blocals\\W+${name.replaceAll("$", "\\$")}(?![\\w$])`);
    const tests = [...path.facts.values()].flatMap(({ subject }) => trailOf(subject));
    if (tests.some((one) => ts.isExpression(one) && mention.test(one.getText()))) return;
    const page = this.#page;
    const { command, outcome } = page;
    const vouched = command?.guarded && !outcome?.refusal && command.filtered.has(name);
    const elsewhere =
      outcome?.known === false && command!.outcomes.some((one) => savedOn(one.path).has(name));
    const doubt = Boolean(vouched) || elsewhere || path.slots.has(escapedSlot);
    const misses = view.misses.get(node) ?? [];
    misses.push({ name, page, doubt, known: [...scope.variables.keys()] });
    view.misses.set(node, misses);
  }

  #builtIns(view: ViewModel, scope: Scope, outer: Path): Map<string, Value> {
    const callable = (name: string, call: (call: Call) => Result[]): [string, Value] => [
      name,
      native(name, { call }),
    ];
    const print = ({ path, node }: Call, text: Text): Result[] => {
      view.printed.add(node);
      const output: Text = { kind: "sequence", parts: [path.output ?? nothing, text] };
      return [{ value: absent, path: { ...path, output } }];
    };
    const locals = native("locals", {
      member: (name, { node }) =>
        this.#variable(view, name, scope, outer) ??
        own.get(name) ??
        (scope.open ? unknown(`variable ${name}`) : { ...absent, node }),
    });
    const own: Map<string, Value> = new Map([
      ["locals", locals],
      ["url", this.#url],
      ...["message", "form", "language"].map((name): [string, Value] => [name, unknown(name)]),
      [
        "escapeFn",
        native("escapeFn", {
          call: (call) => [{ value: markup(keyAt(call), printed(call, false)), path: call.path }],
        }),
      ],
      callable("__literal", (call) => {
        const literal = view.code!.literals[Number(call.args[0]!.shape.key)]!;
        return print(call, { kind: "literal", node: call.node, ...literal });
      }),
      callable("__append", (call) => print(call, printed(call, true))),
      callable("__escaped", (call) => print(call, printed(call, false))),
      callable("__raw", (call) => {
        const [value = absent] = call.args;
        // Walked on its own, a view cannot tell the body or a constant from any other variable.
        const known = view.printed.has(call.node) || value.shape.key === "variable body";
        const { plain, loose } = this.#page;
        const empty = isTruthy(value, call.path).every(({ holds }) => !holds);
        if (!isTrusted(value) && !empty && !plain && !(loose && known))
          view.unescaped.add(call.node);
        return print(call, printed(call, true));
      }),
      callable("include", (call) => [
        { value: markup(keyAt(call), this.#include(view, scope, call)), path: call.path },
      ]),
      callable("layout", ({ node, args, path }) => [
        { value: absent, path: withSlot(path, layoutSlot, { ...list(layoutSlot, args), node }) },
      ]),
    ]);
    return own;
  }

  #include(from: ViewModel, scope: Scope, call: Call, body?: Value): Text {
    const { node, path, frame } = call;
    const [name = absent, given = record("", [])] = call.args;
    const names = choicesOf(name, path, frame)?.map(String) ?? this.views.matching(from, name);
    if (!names && !(this.#page.loose && from.includes.has(node))) {
      const gap = "This name is computed, so the view is not checked with these variables.";
      this.model.seen.gaps.set(node, gap);
      this.views.computed = true;
    }
    const { shape } = current(given, path);
    const variables = new Map(scope.variables);
    let { open } = scope;
    if (shape.kind === "object") for (const entry of shape.members) variables.set(...entry);
    if (
      shape.kind === "object" ? shape.open : shape.kind !== "constant" && shape.key !== "locals"
    ) {
      open = true;
      const gap = "This data is computed, so the variables of the view it goes to are unchecked.";
      if (!scope.open) this.model.seen.gaps.set(node, gap);
    }
    if (body) variables.set("body", body);

    const inner = { ...frame, id: frame.walk.idOf(frame.id, node) };
    const texts = (names ?? [])
      .flatMap((one) => this.views.include(from, node, one, this.#page.language))
      .map((view) => this.#render(view, { variables, open }, path, inner));
    const unread =
      body?.shape.kind === "text" ? body.shape.text : { kind: "hole" as const, node, raw: true };
    return texts.reduce<Text | undefined>(either, undefined) ?? unread;
  }
}

function markup(key: string, text: Text): Value {
  return { shape: { kind: "text", key, text: { kind: "markup", text } } };
}
