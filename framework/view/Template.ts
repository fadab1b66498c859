import { HttpError, messageOf } from "../errors";
import { explainFailure } from "./explainFailure";
import { Literal, Rendered, type Output } from "./Output";
import { absent, overridableHelpers, type Scope } from "./Scope";
import { BadTag, translate, type Translation } from "./translate";
import { ViewError } from "./ViewError";

/** What a running view calls back into. */
export interface Host {
  readonly output: Output;
  print(from: Template, scope: Scope, name: string, data?: object): void;
  include(from: Template, scope: Scope, name: string, data?: object): string;
  layout(from: Template, name: string, data?: object): void;
}

type Run = (page: Host, scope: Scope, values: unknown[]) => void;

/**
 * The view compiled for one set of present variables. The sets form a tree: `next[i]` is the set
 * that also has the `i`th of the names that the view mentions.
 */
interface Variant {
  readonly next: (Variant | undefined)[];
  run: Run | undefined;
}

/** What the engine itself gives a view. No data can replace these. */
const engineNames: Readonly<Record<string, string>> = {
  include: "(name, data) => __page.include(__self, __scope, name, data)",
  layout: "(name, data) => __page.layout(__self, name, data)",
  locals: "__self.localsOf(__scope)",
  escapeFn: "__self.escape",
  __append: "(value) => __out.raw(value)",
};

/** Which variables are saved may depend on the request, so the variants need a bound. */
const maxVariants = 256;

/**
 * A compiled view. Strict mode has no `with`, so the variables are declared. Only those that are
 * present are, in one function for each such set, so that any other name is a ReferenceError.
 */
export class Template {
  readonly partials: readonly string[];
  readonly #translation: Translation;
  readonly #names: readonly string[];
  /** The `overridableHelpers` that this view gets, unless a variable has the same name. */
  readonly #helpers: ReadonlySet<string>;
  #variants: Variant = { next: [], run: undefined };
  #variantCount = 0;

  /** `label` is the file as the app's root sees it. Throws if the text does not compile. */
  constructor(
    readonly file: string,
    readonly label: string,
    readonly text: string,
  ) {
    try {
      this.#translation = translate(text);
    } catch (error) {
      throw error instanceof BadTag ? this.#syntaxError(error.line, error) : error;
    }
    this.partials = this.#translation.partials;
    this.#names = this.#translation.names.filter((name) => !Object.hasOwn(engineNames, name));
    const { tested } = this.#translation;
    const isOwn = (name: string): boolean => tested.includes(name) || name in globalThis;
    this.#helpers = new Set(overridableHelpers.filter((name) => !isOwn(name)));
    this.#variants.run = this.#compile([]);
  }

  run(page: Host, scope: Scope): void {
    if (this.#variantCount > maxVariants) {
      this.#variants = { next: [], run: undefined };
      this.#variantCount = 0;
    }
    const names = this.#names;
    const values: unknown[] = [];
    let variant = this.#variants;
    for (let i = 0; i < names.length; i++) {
      const value = this.#lookUp(names[i]!, scope);
      if (value === absent) continue;
      values.push(value instanceof Rendered && this.#translation.readsBody ? String(value) : value);
      variant = variant.next[i] ??= { next: [], run: undefined };
    }
    // Not called as a method, so that a view's `this` is undefined, as in `ejs`.
    const run = (variant.run ??= this.#compile(
      names.filter((name) => this.#lookUp(name, scope) !== absent),
    ));
    run(page, scope, values);
  }

  /** For the compiled code: a view's own copy of its variables. */
  localsOf(scope: Scope): object {
    const locals = Object.create(null) as Record<string, unknown>;
    for (const name of scope.names()) {
      const value = scope.get(name);
      locals[name] = value instanceof Rendered ? String(value) : value;
    }
    return locals;
  }

  /** For the compiled code. */
  get escape(): (value: unknown) => string {
    return (require("ejs") as typeof import("ejs")).escapeXML;
  }

  /** For the compiled code: what to throw when the tag that starts on `line` has thrown. */
  failure(error: unknown, line: number, scope: Scope): unknown {
    if (error instanceof ViewError || error instanceof HttpError) return error;
    const known = [...scope.names(), ...this.#helpers].filter(
      (name) => this.#lookUp(name, scope) !== absent,
    );
    const explained = explainFailure(messageOf(error), this.text, line, known);
    const site = { file: this.file, line: explained.line, column: 1 };
    return new ViewError("QF_VIEW_FAILED", this.label, site, explained.reason, error);
  }

  #lookUp(name: string, scope: Scope): unknown {
    const value = scope.get(name);
    return value === absent && this.#helpers.has(name) ? scope.getHelper(name) : value;
  }

  #compile(present: readonly string[]): Run {
    const { code, texts, names } = this.#translation;
    const declarations = [
      ...present.map((name, i) => `${name} = __values[${i}]`),
      ...names
        .filter((name) => Object.hasOwn(engineNames, name))
        .map((name) => `${name} = ${engineNames[name]}`),
      "__out = __page.output, __line = 1",
    ];
    const source =
      `"use strict"; const [${texts.map((_, i) => `__text${i}`).join()}] = __texts; ` +
      `return function (__page, __scope, __values) { var ${declarations.join()}; try {\n${code}` +
      `} catch (__error) { throw __self.failure(__error, __line, __scope) } }`;
    let make: (self: Template, texts: Literal[]) => Run;
    try {
      make = new Function("__self", "__texts", source) as typeof make;
    } catch (error) {
      throw this.#syntaxError(lineOfSyntaxError(source), error);
    }
    this.#variantCount++;
    return make(
      this,
      texts.map((text) => new Literal(text)),
    );
  }

  #syntaxError(line: number, error: unknown): ViewError {
    let reason = messageOf(error);
    if (/^(Unexpected token 'catch'|Missing catch or finally)/.test(reason)) {
      reason = "The braces of its blocks do not match";
    } else if (/\bawait\b/.test(this.text.split("\n")[line - 1] ?? "")) {
      reason += " (a view cannot await, and include() needs none)";
    }
    const site = { file: this.file, line, column: 1 };
    const message = `The view does not compile: ${reason}.`;
    return new ViewError("QF_VIEW_SYNTAX", this.label, site, message);
  }
}

/** Only `vm` tells the line of a syntax error. Each tag's code starts by noting its own line. */
function lineOfSyntaxError(source: string): number {
  try {
    (require("node:vm") as typeof import("node:vm")).compileFunction(source, [], {
      filename: "view",
    });
  } catch (error) {
    const at = Number(/^view:(\d+)/.exec((error as Error).stack ?? "")?.[1]);
    const lines = source.split("\n").slice(0, at);
    const start = lines.findLastIndex((line) => line.startsWith("; __line = "));
    const own = lines.slice(start + 1).filter((line) => !/^(; __out\.|\} catch \(__)/.test(line));
    if (start >= 0) return parseInt(lines[start]!.slice("; __line = ".length)) + own.length;
  }
  return 1;
}
