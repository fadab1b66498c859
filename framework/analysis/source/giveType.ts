import { ts } from "ts-morph";

// A type cannot be printed and read back faithfully: it may be local to a function, or private to
// a module. So it is handed over as it is, through these members of the compiler. They are not in
// its declarations, but ts-morph bundles one fixed compiler, and the specs exercise each of them.
interface Internals {
  createSymbol(flags: ts.SymbolFlags, name: ts.__String): ts.Symbol & { links: { type: ts.Type } };
  createAnonymousType(
    symbol: undefined,
    members: Map<ts.__String, ts.Symbol>,
    calls: [],
    constructors: [],
    indexes: ts.IndexInfo[],
  ): ts.Type;
  getUnionType(types: readonly ts.Type[]): ts.Type;
}

function typedSymbol(
  checker: ts.TypeChecker,
  flags: number,
  name: string,
  type: ts.Type,
): ts.Symbol {
  const escaped = ts.escapeLeadingUnderscores(name);
  const symbol = (checker as unknown as Internals).createSymbol(flags, escaped);
  symbol.links.type = type;
  return symbol;
}

/** Declares `name` in a function or file with this type. Do it before any type there is asked for. */
export function giveType(
  checker: ts.TypeChecker,
  scope: ts.Node,
  name: string,
  type: ts.Type,
): void {
  const { locals } = scope as unknown as { locals: Map<ts.__String, ts.Symbol> };
  const symbol = typedSymbol(checker, ts.SymbolFlags.FunctionScopedVariable, name, type);
  const { declarations, valueDeclaration } = locals.get(symbol.escapedName) ?? {};
  locals.set(symbol.escapedName, Object.assign(symbol, { declarations, valueDeclaration }));
}

/** An object type with these members, and any others. */
export function objectType(checker: ts.TypeChecker, members: Map<string, ts.Type>): ts.Type {
  const symbols = [...members].map(([name, type]) =>
    typedSymbol(checker, ts.SymbolFlags.Property, name, type),
  );
  const table = new Map(symbols.map((symbol) => [symbol.escapedName, symbol]));
  const rest = { keyType: checker.getStringType(), type: checker.getAnyType(), isReadonly: false };
  return (checker as unknown as Internals).createAnonymousType(undefined, table, [], [], [rest]);
}

export function unionType(checker: ts.TypeChecker, types: readonly ts.Type[]): ts.Type {
  return (checker as unknown as Internals).getUnionType(types);
}
