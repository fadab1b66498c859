import type { Path, Result, Value } from "../../domain/model";
import { makerOf, optionsOf, regExpOf } from "../../domain/origin";
import { current } from "../../domain/paths";
import { inputsOf, partsOf, stringOf, trailOf } from "../../domain/values";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import { calledName } from "./calledName";
import { harmfulParts, isAboutStart, samples, type Danger } from "./dangers";
import { isChecked } from "./isChecked";
import { sourceOf } from "./sourceOf";

/** Text that a visitor chooses, and how it came to some place. */
export interface Trace {
  /** Such as `the parameter "q"`. */
  readonly source: string;
  /** The column or the key of the session in which an earlier request has left it. */
  readonly keptIn?: string;
  /** The expressions that it came through, from its source on. */
  readonly way: readonly ts.Node[];
}

/** Finds the visitor's text that an earlier request has stored where this value is read from. */
export type Recall = (value: Value, keys: readonly string[], danger: Danger) => Trace | undefined;

const names = (text: string): ReadonlySet<unknown> => new Set(text.split(" "));
/** These give some of the items of their list, or the same object again. */
const selectors = names(
  "at filter find findLast flat pop shift slice sort toSorted reverse toReversed values " +
    "from structuredClone",
);
/** The result of these methods holds the text that they are called on. */
const methods = names(
  "trim trimStart trimEnd toLowerCase toUpperCase toString normalize substring substr split " +
    "padStart padEnd repeat replace replaceAll concat join get text",
);
/** The result of these functions holds the text of their arguments. */
const functions = names(
  "String concat join resolve normalize relative dirname basename format parse stringify keys " +
    "entries values from structuredClone decodeURI decodeURIComponent encodeURI encodeURIComponent URL Set",
);
/** A function of such a name counts only on these owners, because a validator has a `parse` too. */
const parsers = names("JSON path");
const cleaners = new Map<string, readonly Danger[]>([
  ["basename", ["path"]],
  ["encodeURI", ["markup"]],
  ["encodeURIComponent", ["markup", "path", "address", "redirect"]],
  ["stringify", ["address", "redirect"]],
]);
const harmlessProperties = names("length size lastModified ext");
/** After a start like these, the rest of an address still chooses its scheme or its site. */
const openStarts = { address: /^\s*$/, redirect: /^\s*(\/|[a-z]+:\/\/[^/?#]*)?$/i };

/**
 * Goes back from a value to text that a visitor chooses. It passes only through operations that are
 * known to keep text, so the result of any other call, such as a sanitiser's, is clean.
 */
export class TextTracer {
  readonly #seen = new Map<Value, Set<string>>();

  constructor(
    private readonly danger: Danger,
    private path: Path,
    private readonly app: AppProgram,
    private readonly recall?: Recall,
  ) {}

  /** `keys` lead to the part of the value that is wanted. */
  trace(given: Value, keys: readonly string[] = []): Trace | undefined {
    const asked = this.#seen.get(given) ?? new Set();
    if (asked.has(keys.join()) || keys.length > 8) return undefined;
    this.#seen.set(given, asked.add(keys.join()));

    const value = current(given, this.path);
    if (value.content.kind === "constant") return undefined;
    const found = this.#traceOrigin(value, keys);
    if (!found || isChecked(value, this.path, this.danger, this.app)) return undefined;
    return { ...found, way: [...found.way, ...trailOf(value).reverse()] };
  }

  #traceOrigin(value: Value, keys: readonly string[]): Trace | undefined {
    const { content } = value;
    if (content.kind === "object") {
      const member = keys[0] === undefined ? undefined : content.members.get(keys[0]);
      if (member) return this.trace(member, keys.slice(1));
      // The inputs of an object are what was spread into it.
      return this.#first([...(keys[0] ? [] : partsOf(value)), ...inputsOf(value)], keys);
    }
    if (content.kind === "list") {
      const items = [...content.items, ...(content.other ? [content.other] : [])];
      return this.#first(items, keys);
    }
    const options = optionsOf(value);
    if (options) return this.#traceOptions(options, keys);
    const source = sourceOf(value, keys, this.danger, this.app);
    if (source) return { source, way: [] };
    return this.recall?.(value, keys, this.danger) ?? this.#traceInputs(value, keys);
  }

  /** Each option has been through tests of its own, and then through those of this path. */
  #traceOptions(options: readonly Result[], keys: readonly string[]): Trace | undefined {
    const outer = this.path;
    for (const { value, path } of options) {
      this.path = { ...path, facts: new Map([...path.facts, ...outer.facts]) };
      const found = this.trace(value, keys);
      this.path = outer;
      if (found) return found;
    }
    return undefined;
  }

  #traceInputs(value: Value, keys: readonly string[]): Trace | undefined {
    const { id } = value.content;
    const inputs = inputsOf(value);
    if (inputs.length === 0) return undefined;
    if (id.kind === "property") {
      if (harmlessProperties.has(id.name)) return undefined;
      return this.#first(inputs, /^\d+$/.test(id.name) ? keys : [id.name, ...keys]);
    }
    if (id.kind === "answer" && id.method === "[]") return this.#first(inputs, keys);
    if (id.kind === "result") {
      return id.operation === "join" || id.operation === "+" ? this.#joined(inputs) : undefined;
    }
    // What no call has made is an item of a loop, the rest of a pattern, or a value with a default.
    const made = id.kind === "made" ? id.node : makerOf(value);
    if (made && ts.isTaggedTemplateExpression(made)) return undefined;
    const isCall = made && (ts.isCallExpression(made) || ts.isNewExpression(made));
    return isCall ? this.#traceCall(made, inputs, keys) : this.#first(inputs, keys);
  }

  #traceCall(
    call: ts.CallExpression | ts.NewExpression,
    inputs: readonly Value[],
    keys: readonly string[],
  ): Trace | undefined {
    const name = calledName(call, this.app) ?? "";
    if (cleaners.get(name)?.includes(this.danger)) return undefined;
    const owner = ts.isPropertyAccessExpression(call.expression) && call.expression.expression;
    const [self, args] = owner ? [inputs.slice(0, 1), inputs.slice(1)] : [[], inputs];
    if (name === "replace" || name === "replaceAll") {
      const kept = this.#removesHarm(name, args[0]) ? [] : self;
      return this.#first([...kept, ...args.slice(1)], []);
    }
    if (name === "match" || name === "matchAll") {
      // Only a pattern that takes any character is sure to let harm through.
      const takesAnything = /(^|[^\\])(\.|\\S|\[\^.\])[*+]/.test(regExpOf(args[0])?.source ?? "");
      return takesAnything ? this.#first(self, []) : undefined;
    }
    if (name === "parse" && !(owner && ts.isIdentifier(owner) && parsers.has(owner.text)))
      return undefined;
    if (name === "URL" && this.danger === "markup") return undefined;
    const own = selectors.has(name) ? keys : methods.has(name) ? [] : undefined;
    const passed = functions.has(name) && !(isAboutStart(this.danger) && name === "concat");
    return (own && this.#first(self, own)) ?? (passed ? this.#first(args, own ?? []) : undefined);
  }

  #removesHarm(method: string, pattern: Value | undefined): boolean {
    const removed = regExpOf(pattern) ?? stringOf(pattern);
    if (removed === undefined) return true;
    const isThorough = typeof removed === "string" ? method === "replaceAll" : removed.global;
    const leavesHarm = (sample: string): boolean =>
      harmfulParts[this.danger].test(sample.replaceAll(removed, ""));
    return isThorough && !samples[this.danger].some(leavesHarm);
  }

  /** The parts of a text. In an address only the part counts that can still choose where it leads. */
  #joined(parts: readonly Value[]): Trace | undefined {
    if (this.danger !== "address" && this.danger !== "redirect") return this.#first(parts, []);
    const index = parts.findIndex((part) => stringOf(part) === undefined);
    const start = parts.slice(0, index).map(stringOf).join("");
    return index >= 0 && openStarts[this.danger].test(start)
      ? this.trace(parts[index]!)
      : undefined;
  }

  #first(values: readonly Value[], keys: readonly string[]): Trace | undefined {
    for (const value of values) {
      const found = this.trace(value, keys);
      if (found) return found;
    }
    return undefined;
  }
}
