import { ts } from "ts-morph";
import type { Site } from "../../errors";
import { describeUrl } from "../commands/describeRequest";
import type { Model, Page, ViewModel } from "../Model";
import { conditionsOf } from "../source/conditionsOf";
import { trailOf } from "../source/typeOf";
import { current, either, start, thin, thinnedSlot, withSlot } from "../walk/paths";
import { runStatements } from "../walk/runStatements";
import { choicesOf, isAbsent } from "../walk/tests";
import { constant, keyAt, list, native, record, stringOf, unknown } from "../walk/Value";
import type { Call, Frame, Path, Place, Result, Text, Value } from "../walk/Value";
import { documentsOf, type Document } from "./documentsOf";
import { markup, nothing } from "./printed";
import { isDropped, losesBody, printersOf } from "./printers";
import { readLinks } from "./readLinks";
import { recordMiss } from "./recordMiss";
import { recordRead } from "./recordRead";
import type { Views } from "./Views";

/** The variables that a view sees. If `open`, it may see others. */
interface Scope {
  readonly variables: ReadonlyMap<string, Value>;
  readonly open: boolean;
}

const absent = constant(undefined);
const layoutSlot = "layout";

/** Renders pages with what is known of their variables, and records what each view does. */
export class PageWalker {
  #page!: Page;
  readonly #url: Value;
  /** The calls of `include` that are under way. */
  #includes: ts.Node[] = [];
  /** The names that were read on a page whose variables are known, and their views. */
  readonly #met = new Set<ts.Node | ViewModel>();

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
    this.#includes = [];
    const text = this.#render(page.view, { variables, open: page.loose }, path, this.frame);
    for (const document of page.format === "text" ? [] : documentsOf(text)) {
      readLinks(page, document, (offset) => this.#siteAt(document, offset));
    }
  }

  /** Hears of each property read and `for…of`, in a view or not. */
  onMember(owner: Value, at: Place): void {
    const view = this.views.viewOf(at.node);
    if (!view || this.#page.loose) return;
    const read = trailOf(owner).at(-1);
    if (owner.shape === absent.shape && read && ts.isPropertyAccessExpression(read)) {
      this.#miss(
        view,
        read.name.text,
        { variables: new Map(), open: false },
        { ...at, node: read.name },
      );
    }
    recordRead(view, owner, at, this.#includes);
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
        if (!this.#page.loose) this.#met.add(view).add(at.node);
        if (value) return value;
        if (name in globalThis) return unknown(name);
        if (ts.isTypeOfExpression(at.node.parent) && !scope.open) return absent;
        if (!scope.open || this.#isUnmet(view, name, at.node)) this.#miss(view, name, scope, at);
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

  /** Whether only a branch that no page takes reads this name, and nothing is known to give it. */
  #isUnmet(view: ViewModel, name: string, node: ts.Node): boolean {
    const given = view.variables.has(name) || this.model.seen.saved.has(name);
    const asked = ts.isTypeOfExpression(node.parent) || view.text.includes(`typeof ${name}`);
    return this.#met.has(view) && !this.#met.has(node) && !given && !asked;
  }

  #miss(view: ViewModel, name: string, scope: Scope, at: Place): void {
    const known = [...scope.variables.keys()];
    recordMiss(view, { name, page: this.#page, known }, at, this.#includes);
  }

  #builtIns(view: ViewModel, scope: Scope, outer: Path): Map<string, Value> {
    const callable = (name: string, call: (call: Call) => Result[]): [string, Value] => [
      name,
      native(name, { call }),
    ];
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
      ...Object.entries(printersOf(view, this.#page)).map((entry) => callable(...entry)),
      callable("include", (call) => {
        const text = this.#include(view, scope, call);
        if (isDropped(call.node, text)) view.dropped.add(call.node);
        return [{ value: markup(keyAt(call), text), path: call.path }];
      }),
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
    const unread =
      body?.shape.kind === "text" ? body.shape.text : { kind: "hole" as const, node, raw: true };
    this.#includes.push(node);
    const texts = (names ?? [])
      .flatMap((one) => this.views.include(from, node, one, this.#page.language))
      .map((view): Text => {
        view.chosen ||= this.#includes.some(isChoice);
        const text = this.#render(view, { variables, open }, path, inner);
        if (!body || !losesBody(view, text, unread)) return text;
        view.bodiless = true;
        return { kind: "sequence", parts: [text, unread] };
      });
    this.#includes.pop();
    return texts.reduce<Text | undefined>(either, undefined) ?? unread;
  }
}

function isChoice(include: ts.Node): boolean {
  const [name] = (include as ts.CallExpression).arguments;
  return !name || !ts.isStringLiteralLike(name) || conditionsOf(include).length > 0;
}
