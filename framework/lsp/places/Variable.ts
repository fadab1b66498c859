import { ts } from "ts-morph";
import type { AppSummary, CommandSummary } from "../../analysis";
import { effectsOf } from "../../analysis/domain/effects";
import type { Value } from "../../analysis/domain/model";
import { trailOf } from "../../analysis/domain/values";
import { declaredName, nodesIn } from "../../analysis/program/syntax";
import { viewOf, type View } from "../../analysis/program/View";
import { isViewVariable, nameReadFromLocals } from "../../analysis/program/viewNames";
import type { ViewSummary } from "../../analysis/summaries/views/ViewSummary";
import { qframeFunctionOf, roleOf } from "./roles";

/** A command, a view, or the node at which code saves, passes or reads the variable. */
type Holder = CommandSummary | View | ts.Node;

/** A place that gives a variable its value. */
export interface Source {
  /** The name, or the call of `saveVar` if the name is not written out. */
  readonly node: ts.Node;
  /** The commands that save it there. Data that is passed to a view has none. */
  readonly commands: readonly CommandSummary[];
}

/**
 * The variables of one name in an app. Two uses are of the same variable if a command or a view
 * links them, so the `items` of one page need not be those of another.
 */
export class Variable {
  readonly #links = new Map<Holder, Set<Holder>>();
  readonly #sources = new Set<ts.Node>();

  constructor(
    readonly name: string,
    private readonly app: AppSummary,
  ) {
    const commands = [...app.commands.values()];
    for (const command of commands) {
      for (const { node, value, name: saved } of effectsOf("save", command.effects)) {
        if (saved === name) this.#linkSource(this.#nameOfSave(node, value), command);
      }
    }
    for (const literal of this.namesInCode()) {
      for (const command of commands)
        if (this.#isReadBy(literal, command)) this.#link(literal, command);
    }
    for (const view of app.views.values()) {
      if (this.readsIn(view.view).length > 0) this.#linkView(view, commands);
    }
  }

  /** Each string that gives this name to `saveVar`, `getVar`, `json` or `download`. */
  namesInCode(): ts.Node[] {
    const { program } = this.app;
    return program.files
      .flatMap((file) => nodesIn(file, ts.isStringLiteralLike))
      .filter((node) => node.text === this.name && roleOf(node, program) === "variable");
  }

  readsIn({ code }: View): ts.Node[] {
    const reads = (node: ts.Node): node is ts.Node => variableReadBy(node) === this.name;
    return code ? nodesIn(code.body, reads) : [];
  }

  /** Whether a command runs this code, or a view takes this data. */
  isLinked(holder: Holder): boolean {
    return this.#links.has(holder);
  }

  isSource(node: ts.Node): boolean {
    return this.#sources.has(node);
  }

  /** Where the value at a node comes from. */
  sourcesOf(node: ts.Node): Source[] {
    const near =
      this.#sources.has(node) && !variableReadBy(node) ? [node] : this.#linksOf(holderOf(node));
    const all = near.flatMap((holder) => ("kind" in holder ? holder : this.#linksOf(holder)));
    return [...new Set(all)]
      .filter((one): one is ts.Node => this.#sources.has(one as ts.Node))
      .map((source) => ({
        node: source,
        commands: this.#linksOf(source).filter((one) => "outcomes" in one),
      }));
  }

  /** All that shares the variable at a node. */
  groupOf(node: ts.Node): { commands: CommandSummary[]; views: View[]; nodes: ts.Node[] } {
    const group = new Set([holderOf(node)]);
    for (const holder of group) for (const other of this.#linksOf(holder)) group.add(other);
    return {
      commands: [...group].filter((one) => "outcomes" in one),
      views: [...group].filter((one) => "syntaxError" in one),
      nodes: [...group].filter((one) => "kind" in one),
    };
  }

  #linksOf(holder: Holder): Holder[] {
    return [...(this.#links.get(holder) ?? [])];
  }

  #link(a: Holder, b: Holder): void {
    this.#links.set(a, (this.#links.get(a) ?? new Set()).add(b));
    this.#links.set(b, (this.#links.get(b) ?? new Set()).add(a));
  }

  #linkSource(source: ts.Node, holder: Holder): void {
    this.#sources.add(source);
    this.#link(source, holder);
  }

  /** A helper may save each member of an object that it is given, and then the name is a key there. */
  #nameOfSave(call: ts.Node, value: Value): ts.Node {
    const [first] = ts.isCallExpression(call) ? call.arguments : [];
    if (first && ts.isStringLiteralLike(first)) return first;
    const keys = trailOf(value).flatMap((node) => this.#keyOf(node) ?? []);
    return keys[0] && ts.isCallExpression(keys[0].parent.parent.parent) ? keys[0] : call;
  }

  /** The key of `{ name: node }` or `{ name }`. */
  #keyOf({ parent }: ts.Node): ts.Node | undefined {
    const isProperty = ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent);
    return isProperty && declaredName(parent) === this.name ? parent.name : undefined;
  }

  #isReadBy(literal: ts.Node, { functions, outcomes }: CommandSummary): boolean {
    const call = ts.findAncestor(literal, ts.isCallExpression)!;
    if (qframeFunctionOf(call, this.app.program)?.endsWith("Var")) {
      return functions.has(ts.findAncestor(call, ts.isFunctionLike) as ts.FunctionLikeDeclaration);
    }
    return outcomes.some(
      ({ answer }) =>
        answer?.kind === "other" && answer.variables.some((one) => one.name === this.name),
    );
  }

  #linkView(summary: ViewSummary, commands: readonly CommandSummary[]): void {
    const { view } = summary;
    const found = summary.variables.get(this.name) ?? [];
    const lacking = [...summary.events("miss"), ...summary.events("optional")];
    const pages = lacking.filter(({ name }) => name === this.name).map(({ page }) => page);
    for (const { value, page } of found) {
      const key = value.node && this.#keyOf(value.node);
      if (key) this.#linkSource(key, view);
      else pages.push(page);
    }
    // A read in a branch that no page takes would find what that page's command saves.
    for (const { command, role } of found.length > 0 ? pages : summary.pages) {
      if (command && role !== "text") this.#link(view, command);
      if (role !== "error") continue;
      for (const one of commands) if (one.filtered.has(this.name)) this.#link(view, one);
    }
  }
}

/** The variable that a name in a view reads, as `name`, `locals.name` or `locals["name"]`. */
export function variableReadBy(node: ts.Node): string | undefined {
  if (!viewOf(node) || (!ts.isIdentifier(node) && !ts.isStringLiteralLike(node))) return undefined;
  if (isViewVariable(node)) return node.text === "locals" ? undefined : node.text;
  return nameReadFromLocals(node.parent);
}

function holderOf(node: ts.Node): Holder {
  return variableReadBy(node) === undefined ? node : viewOf(node)!;
}
