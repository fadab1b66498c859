import { resolve } from "node:path";
import { ts } from "./compiler";
import { isJavaScript } from "./syntax";
import { constantsOf } from "./types";

/** A type as declarations that another program can read. The last one declares `Value`. */
export interface WrittenType {
  readonly text: string;
  /** By the offset of a declaration in `text`, the declarations that it was copied from. */
  readonly originals: ReadonlyMap<number, readonly ts.Declaration[]>;
  /** Set if the type was so large that `any` stands for a part of it. */
  readonly isCut: boolean;
}

/** A program's types, and the way from a copied declaration to the one that its author wrote. */
export interface TypeSource {
  readonly checker: ts.TypeChecker;
  originalsOf(declarations: readonly ts.Declaration[] | undefined): readonly ts.Declaration[];
}

const maxCopies = 1000;
const maxDepth = 20;
const { TypeFlags } = ts;
const keywords = [
  [TypeFlags.StringLike, "string"],
  [TypeFlags.NumberLike, "number"],
  [TypeFlags.BigIntLike, "bigint"],
  [TypeFlags.ESSymbolLike, "symbol"],
  [TypeFlags.Void, "void"],
  [TypeFlags.Never, "never"],
  [TypeFlags.Unknown, "unknown"],
  [TypeFlags.NonPrimitive, "object"],
] as const;

/** A type that is known by its spelling, such as `string`. */
export function spelledType(spelling: string): WrittenType {
  return { text: declareValue(spelling), originals: new Map(), isCut: false };
}

/** A plain alias of a list or a union would give it the name `Value` in messages. */
function declareValue(spelling: string): string {
  return `type Value = [${spelling}][0];`;
}

/**
 * The compiler's own printer names types that only their function or module can see. This one
 * names a type only if any file can import it, and copies the members of every other.
 */
export function writeType(type: ts.Type, source: TypeSource): WrittenType {
  return new TypeWriter(source).write(type);
}

class TypeWriter {
  readonly #checker: ts.TypeChecker;
  readonly #originals = new Map<number, readonly ts.Declaration[]>();
  /** The types whose members are copied, each with its number. */
  readonly #copies = new Map<ts.Type, number>();
  #text = "";
  #isCut = false;

  constructor(private readonly source: TypeSource) {
    this.#checker = source.checker;
  }

  write(type: ts.Type): WrittenType {
    const value = this.#spell(type);
    // Copying a type may add more to the map, and the loop comes to those too.
    for (const [copied, number] of this.#copies) this.#copy(copied, number);
    const text = this.#text + declareValue(value);
    return { text, originals: this.#originals, isCut: this.#isCut };
  }

  #spell(type: ts.Type, depth = 0): string {
    const checker = this.#checker;
    const inner = (part: ts.Type): string => this.#spell(part, depth + 1);
    if (depth > maxDepth) return this.#cut();
    if (type.isUnionOrIntersection()) {
      // A union may hold itself, as the type of JSON does. An alias can refer to itself.
      if (type.aliasSymbol && type.types.some(({ flags }) => flags & TypeFlags.Object)) {
        return this.#refer(type);
      }
      return this.#spellMembers(type, depth);
    }
    const [constant] =
      constantsOf(type, checker)?.map((one) => JSON.stringify(one) ?? "undefined") ?? [];
    const keyword = constant ?? keywords.find(([flag]) => type.flags & flag)?.[1];
    if (keyword || !(type.flags & TypeFlags.Object)) return keyword ?? "any";

    const { target } = type as Partial<ts.TypeReference>;
    const given = target ? checker.getTypeArguments(type as ts.TypeReference) : [];
    if (checker.isTupleType(type)) {
      const items = (target as ts.TupleType).elementFlags.map((flags, index) => {
        const item = inner(given[index]!);
        if (flags & ts.ElementFlags.Variable) return `...${item}[]`;
        return flags & ts.ElementFlags.Optional ? `${item}?` : item;
      });
      return `[${items.join(", ")}]`;
    }
    const isInstance = ((target ?? type) as ts.Type).isClassOrInterface();
    const name = isInstance ? importableName(type.symbol, checker) : undefined;
    if (name === undefined) return this.#refer(type);
    const typeArguments = given.slice(0, target?.typeParameters?.length ?? 0).map(inner);
    return typeArguments.length > 0 ? `${name}<${typeArguments.join(", ")}>` : name;
  }

  #spellMembers(type: ts.UnionOrIntersectionType, depth: number): string {
    const members = type.types.map((member) => this.#spell(member, depth + 1));
    return `(${members.join(type.isUnion() ? " | " : " & ")})`;
  }

  #cut(): string {
    this.#isCut = true;
    return "any";
  }

  #refer(type: ts.Type): string {
    if (!this.#copies.has(type)) {
      if (this.#copies.size === maxCopies) return this.#cut();
      this.#copies.set(type, this.#copies.size);
    }
    const name = ownNameOf(type);
    const number = this.#copies.get(type)!;
    return name ? `Copy${number}.${name}` : `Unnamed[${number}]`;
  }

  /** A copy keeps the name of its type, or its lack of one, so that messages show the same. */
  #copy(type: ts.Type, number: number): void {
    const checker = this.#checker;
    const name = ownNameOf(type);
    if (type.isUnionOrIntersection()) {
      this.#add(`namespace Copy${number} { type ${name} = ${this.#spellMembers(type, 0)}; }\n`);
      return;
    }
    this.#add(name ? `namespace Copy${number} { ` : `interface Unnamed { ${number}: `);
    this.#add(name ? `interface ${name} {\n` : "{\n", type.symbol?.declarations);
    for (const property of type.getProperties()) {
      const key = keyOf(property);
      if (key === undefined) continue;
      const mark = property.flags & ts.SymbolFlags.Optional ? "?" : "";
      const spelled = this.#spell(checker.getTypeOfSymbol(property));
      this.#add(`${key}${mark}: ${spelled};\n`, property.declarations);
    }
    for (const { keyType, type: item } of checker.getIndexInfosOfType(type)) {
      this.#add(`[key: ${this.#spell(keyType)}]: ${this.#spell(item)};\n`);
    }
    for (const signature of type.getCallSignatures()) this.#copySignature(signature, "");
    for (const signature of type.getConstructSignatures()) this.#copySignature(signature, "new ");
    this.#add("} }\n");
  }

  #copySignature(signature: ts.Signature, prefix: string): void {
    const parameters = signature.parameters.map((parameter, index) => {
      const type = this.#spell(this.#checker.getTypeOfSymbol(parameter));
      const node = parameter.valueDeclaration;
      if (!node || !ts.isParameter(node)) return `p${index}?: ${type}`;
      if (node.dotDotDotToken) return `...p${index}: ${type}`;
      const isOptional =
        this.#checker.isOptionalParameter(node) || (isJavaScript(node) && !ts.getJSDocType(node));
      return `p${index}${isOptional ? "?" : ""}: ${type}`;
    });
    const result = this.#spell(signature.getReturnType());
    const { declaration } = signature;
    this.#add(`${prefix}(${parameters.join(", ")}): ${result};\n`, declaration && [declaration]);
  }

  #add(text: string, copiedFrom?: readonly ts.Declaration[]): void {
    if (copiedFrom) this.#originals.set(this.#text.length, this.source.originalsOf(copiedFrom));
    this.#text += text;
  }
}

function ownNameOf({ aliasSymbol, symbol }: ts.Type): string | undefined {
  const named = ts.SymbolFlags.Class | ts.SymbolFlags.Interface;
  const own = aliasSymbol ?? (symbol?.flags & named ? symbol : undefined);
  const name = own?.declarations?.[0] && ts.getNameOfDeclaration(own.declarations[0]);
  if (name && ts.isIdentifier(name)) return name.text;
  return aliasSymbol && "Alias";
}

/** Of the properties that are named by a symbol, only those of the language itself can be copied. */
function keyOf({ name, escapedName }: ts.Symbol): string | undefined {
  const internal = String(escapedName);
  if (!internal.startsWith("__@") && !internal.startsWith("__#")) return JSON.stringify(name);
  const [, symbol = ""] = internal.split("@");
  return symbol in Symbol ? `[Symbol.${symbol}]` : undefined;
}

/** How any file can name a class or an interface, if one can. */
function importableName(symbol: ts.Symbol, checker: ts.TypeChecker): string | undefined {
  const declaration = symbol.declarations?.find(
    (one) => ts.isClassDeclaration(one) || ts.isInterfaceDeclaration(one),
  );
  if (!declaration || isJavaScript(declaration)) return undefined;
  if (checker.resolveName(symbol.name, undefined, ts.SymbolFlags.Type, false) === symbol) {
    return `globalThis.${symbol.name}`;
  }
  const { parent } = declaration;
  if (ts.isModuleBlock(parent)) {
    const { name, parent: outer } = parent.parent;
    const module = checker.getSymbolAtLocation(name);
    if (ts.isStringLiteral(name)) return exportedName(symbol, module, name.text, checker);
    const isGlobal = ts.isSourceFile(outer) && !ts.isExternalModule(outer);
    return isGlobal ? `globalThis.${name.text}.${symbol.name}` : undefined;
  }
  if (!ts.isSourceFile(parent)) return undefined;
  return exportedName(
    symbol,
    checker.getSymbolAtLocation(parent),
    resolve(parent.fileName),
    checker,
  );
}

function exportedName(
  symbol: ts.Symbol,
  module: ts.Symbol | undefined,
  specifier: string,
  checker: ts.TypeChecker,
): string | undefined {
  const found = module && checker.tryGetMemberInModuleExports(symbol.name, module);
  const isAlias = found && found.flags & ts.SymbolFlags.Alias;
  const target = isAlias ? checker.getAliasedSymbol(found) : found;
  return target === symbol ? `import(${JSON.stringify(specifier)}).${symbol.name}` : undefined;
}
