import { sql, type Kysely } from "kysely";
import { methodOf, type CallTerm, type Term } from "../../libraries/kysely/Term";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import { isAnyOrUnknown, membersOf } from "../../program/types";

/** A clause that cannot be built again can be left out, and the others mean what they did. */
const filters = /^(where|having|on|orderBy|groupBy)(Ref)?$/;
/** To leave out one of these loses names that other clauses may use. */
const sources = /Join(Lateral)?$|^(\$if|\$call|with|withRecursive|union|unionAll|onConflict)$/;
const setters = /^(values|set|doUpdateSet|onDuplicateKeyUpdate)$/;

type Part = Record<string, (...args: unknown[]) => unknown>;

/** Makes the calls of a term on a real Kysely, with 1 for each value that is not known. */
export class Replay {
  /** Something was left out or made up, so the SQL may lack a part or a name. */
  isPartial = false;
  /** A value without a type was taken for a parameter, though it may be a fragment. */
  hasGuess = false;
  /** A list that a template is given as one value. */
  list: ts.Node | undefined;
  readonly #given = new Map<Term, unknown>();
  #conditions = 0;

  /** `pick` says which of each choice to take. `filler` stands for SQL that is computed. */
  constructor(
    private readonly db: Kysely<unknown>,
    private readonly app: AppProgram,
    private readonly pick: number,
    private readonly filler: string,
  ) {}

  /** It throws if the term cannot be built again. */
  build(term: Term): unknown {
    switch (term.kind) {
      case "database":
        return this.db;
      case "tag":
        return sql;
      case "parameter":
        return this.#given.get(term);
      case "member":
        return (this.build(term.owner) as Part)[term.name];
      case "call":
        return this.#call(term);
      case "constant":
        return term.value;
      case "choice":
        return this.build(this.#chosen(term));
      case "callback":
        return (given: unknown) => {
          this.#given.set(term.parameter, given);
          return this.build(term.result);
        };
      case "list":
        this.isPartial ||= term.open;
        return term.items.map((item) => this.build(item));
      case "object": {
        this.isPartial ||= term.open;
        const members = [...term.members].map(([name, one]) => [name, this.#value(one)]);
        return Object.fromEntries(members.length > 0 ? members : [["rowid", 1]]);
      }
      case "text":
        return term.parts.map((part) => this.build(part)).join("");
      case "unknown":
        throw new Error("This part is computed.");
    }
  }

  #chosen(term: Term): Term {
    return term.kind === "choice" ? this.#chosen(term.parts[this.pick % term.parts.length]!) : term;
  }

  #value(given: Term): unknown {
    const term = this.#chosen(given);
    return term.kind === "call" || term.kind === "callback" ? this.build(term) : 1;
  }

  #call(term: CallTerm): unknown {
    const { callee } = term;
    const args = term.args.map((arg) => this.#chosen(arg));
    const method = methodOf(term);
    if (callee.kind === "tag") return this.#template(args, term.node);
    if (callee.kind !== "member") return (this.build(callee) as Part[string])(...this.#args(args));
    if (callee.owner.kind === "tag") return this.#helper(method!, args);
    const owner = this.build(callee.owner) as Part;
    try {
      return owner[callee.name]!(...this.#args(args, method));
    } catch (error) {
      if (filters.test(callee.name)) return owner;
      this.isPartial = true;
      if (sources.test(callee.name)) return owner;
      if (setters.test(callee.name)) return owner[callee.name]!({ rowid: 1 });
      if (method === "select" || method === "returning") return owner[method]!(sql`1`.as("1"));
      throw error;
    }
  }

  #args(args: readonly Term[], method = ""): unknown[] {
    if (method === "limit" || method === "offset") return [1];
    if (method === "$if" && args[0]?.kind !== "constant") {
      // Each `$if` is taken as true, but two of them may never be true together.
      this.isPartial ||= ++this.#conditions > 1;
      return [true, this.build(args[1]!)];
    }
    const [, second] = args;
    const operator = second?.kind === "constant" ? second.value : undefined;
    const wanted = method === "orderBy" && second?.kind === "unknown" ? args.slice(0, 1) : args;
    return wanted.map((arg, index) => {
      const isValue = ["unknown", "text"].includes(arg.kind);
      if (index === 2 && (operator === "in" || operator === "not in")) {
        return isValue || arg.kind === "list" ? [1] : this.build(arg);
      }
      return index > 0 && isValue ? 1 : this.build(arg);
    });
  }

  #template([texts, ...holes]: readonly Term[], node: ts.Node): unknown {
    const template = ts.isTaggedTemplateExpression(node) && node.template;
    const spans = template && ts.isTemplateExpression(template) ? template.templateSpans : [];
    const { checker } = this.app;
    const values = holes.map((hole, index) => {
      const expression = spans[index]?.expression;
      if (hole.kind === "list") this.list = expression;
      if (hole.kind === "call") return this.#fragment(hole);
      if (hole.kind !== "unknown" || !expression || this.app.ownerOf(node) !== "app") return 1;
      const type = checker.getTypeAtLocation(expression).getNonNullableType();
      if (checker.isArrayType(type)) this.list = expression;
      this.hasGuess ||= isAnyOrUnknown(type);
      const isFragment = membersOf(type).some((one) => one.getProperty("toOperationNode"));
      return isFragment ? this.#fill() : 1;
    });
    return sql(this.build(texts!) as TemplateStringsArray, ...values);
  }

  /** `sql.raw`, `sql.ref` and the like. */
  #helper(method: string, args: readonly Term[]): unknown {
    const [first, second] = args;
    if (method === "raw") return sql.raw(this.#text(first!));
    if (first?.kind !== "constant" && ["lit", "val"].includes(method)) return sql.lit(1);
    if (method === "join") {
      const items = first?.kind === "list" ? first.items : [];
      this.isPartial ||= first?.kind !== "list" || first.open || items.length === 0;
      const parts = items.map((item) => (item.kind === "call" ? this.#fragment(item) : 1));
      const separator = second && (this.build(second) as ReturnType<typeof sql>);
      return parts.length > 0 ? sql.join(parts, separator) : this.#fill();
    }
    const [name] = args.filter((arg) => arg.kind !== "constant");
    if (name) return this.#fill();
    return (sql[method as "ref"] as Part[string])(...args.map((arg) => this.build(arg)));
  }

  #fragment(term: Term): unknown {
    try {
      return this.build(term);
    } catch {
      return this.#fill();
    }
  }

  #text(given: Term): string {
    const term = this.#chosen(given);
    if (term.kind === "constant") return `${term.value}`;
    if (term.kind === "text") return term.parts.map((part) => this.#text(part)).join("");
    this.isPartial = true;
    return this.filler;
  }

  #fill(): unknown {
    this.isPartial = true;
    return sql.raw(this.filler);
  }
}
