import ts from "typescript";
import type { Random } from "../Random";

const { SyntaxKind } = ts;
/** Types that hold themselves end here, with empty lists and without their optional parts. */
const maxDepth = 4;

/**
 * What a source only declares, such as `declare function find(): Task | undefined`, stands for a
 * database. This gives it a body, which returns any value that its type allows.
 */
export class Declarations {
  /** Whether lists may come back empty. The checker takes `tasks[0]` to be there. */
  emptyLists = false;
  /** How often a value was chosen. */
  choices = 0;
  readonly #types = new Map<string, ts.Node>();
  readonly #values = new Map<string, ts.Node>();

  constructor(
    source: string,
    private readonly random: Random,
  ) {
    if (!source.includes("declare ")) return;
    for (const node of ts.createSourceFile("a.ts", source, ts.ScriptTarget.Latest).statements) {
      if (ts.isInterfaceDeclaration(node)) this.#types.set(node.name.text, node);
      if (ts.isTypeAliasDeclaration(node)) this.#types.set(node.name.text, node.type);
      const modifiers = ts.canHaveModifiers(node) ? ts.getModifiers(node) : [];
      if (!modifiers?.some(({ kind }) => kind === SyntaxKind.DeclareKeyword)) continue;
      if (ts.isFunctionDeclaration(node)) this.#values.set(node.name!.text, node);
      if (!ts.isVariableStatement(node)) continue;
      for (const { name, type } of node.declarationList.declarations) {
        this.#values.set(nameOf(name), type!);
      }
    }
  }

  /** The declared names are globals while `work` runs. */
  async during<T>(work: () => Promise<T>): Promise<T> {
    for (const [name, type] of this.#values) {
      const get = () => this.#valueOf(type, 0);
      Object.defineProperty(globalThis, name, { configurable: true, get });
    }
    try {
      return await work();
    } finally {
      for (const name of this.#values.keys()) Reflect.deleteProperty(globalThis, name);
    }
  }

  #pick<T>(items: readonly T[]): T {
    this.choices++;
    return this.random.pick(items);
  }

  #valueOf(type: ts.Node | undefined, depth: number, args: unknown[] = []): unknown {
    if (!type) return undefined;
    const inner = (node: ts.Node | undefined) => this.#valueOf(node, depth + 1, args);
    if (ts.isFunctionLike(type)) {
      return (...given: unknown[]) => this.#valueOf(type.type, 0, given);
    }
    if (ts.isParenthesizedTypeNode(type) || ts.isTypeOperatorNode(type)) return inner(type.type);
    if (ts.isUnionTypeNode(type)) return this.#valueOf(this.#pick(type.types), depth, args);
    if (ts.isIntersectionTypeNode(type)) {
      const parts = type.types.map(inner);
      return typeof parts[0] === "object" ? Object.assign({}, ...parts) : parts[0];
    }
    if (ts.isArrayTypeNode(type)) return this.#listOf(type.elementType, depth);
    if (ts.isTupleTypeNode(type)) return type.elements.map(inner);
    if (ts.isLiteralTypeNode(type)) return literalOf(type.literal);
    if (ts.isTypeLiteralNode(type) || ts.isInterfaceDeclaration(type)) {
      const members = type.members.filter(
        ({ name, questionToken }) =>
          name && (!questionToken || (depth < maxDepth && this.#pick([true, false]))),
      );
      const bases = ts.isInterfaceDeclaration(type) ? type.heritageClauses?.[0]?.types : [];
      const own = members.map((member) => [
        nameOf(member.name!),
        inner(ts.isPropertySignature(member) ? member.type : member),
      ]);
      const inherited = bases?.map((base) => inner(this.#types.get(nameOf(base.expression))));
      return Object.assign({}, ...(inherited ?? []), Object.fromEntries(own));
    }
    if (ts.isTypeReferenceNode(type)) return this.#instanceOf(type, depth, args);
    if (type.kind === SyntaxKind.StringKeyword) return this.#pick(["word", "1"]);
    if (type.kind === SyntaxKind.NumberKeyword) return this.#pick([1, 2]);
    if (type.kind === SyntaxKind.BigIntKeyword) return 1n;
    if (type.kind === SyntaxKind.BooleanKeyword || ts.isTypePredicateNode(type)) {
      return this.#pick([true, false]);
    }
    return type.kind === SyntaxKind.AnyKeyword || type.kind === SyntaxKind.UnknownKeyword
      ? "word"
      : undefined;
  }

  #instanceOf(type: ts.TypeReferenceNode, depth: number, args: unknown[]): unknown {
    const name = nameOf(type.typeName);
    const [first, second] = type.typeArguments ?? [];
    if (this.#types.has(name)) return this.#valueOf(this.#types.get(name), depth, args);
    if (name === "Date") return new Date(0);
    if (name === "Promise") return Promise.resolve(this.#valueOf(first, depth, args));
    if (name === "Array" || name === "ReadonlyArray") return this.#listOf(first!, depth);
    if (name === "Set") return new Set(this.#listOf(first!, depth));
    if (name === "Map" || name === "Record") {
      const entry = [this.#valueOf(first, depth), this.#valueOf(second, depth + 1)] as const;
      return name === "Map" ? new Map([entry]) : Object.fromEntries([entry]);
    }
    // Any other name is a type parameter, which comes from an argument or from its result.
    return typeof args[0] === "function" ? args[0]() : args[0];
  }

  #listOf(item: ts.Node, depth: number): unknown[] {
    const length = depth >= maxDepth ? 0 : this.#pick(this.emptyLists ? [0, 0, 1] : [1, 2]);
    return Array.from({ length }, () => this.#valueOf(item, depth + 1));
  }
}

function nameOf(node: ts.Node): string {
  return (node as ts.Identifier).text;
}

function literalOf(node: ts.Node): unknown {
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  return node.kind === SyntaxKind.NullKeyword ? null : node.kind === SyntaxKind.TrueKeyword;
}
