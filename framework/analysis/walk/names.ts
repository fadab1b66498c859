import { ts } from "ts-morph";
import { isViewVariable } from "../source/isViewVariable";
import { current, start } from "./paths";
import { constant, keyAt, opaque, record, through, unknown } from "./Value";
import type { Frame, Path, Place, Result, Value } from "./Value";

/** What a name refers to, seen through imports and `require`. */
export function declarationOf(name: ts.Identifier, frame: Frame): ts.Declaration | undefined {
  const symbol = symbolOf(name, frame);
  return symbol?.valueDeclaration ?? symbol?.declarations?.[0];
}

const symbols = new WeakMap<ts.Node, ts.Symbol | undefined>();

function symbolOf(name: ts.Identifier, { walk }: Frame): ts.Symbol | undefined {
  const { checker } = walk.sources;
  if (!symbols.has(name)) {
    const isShorthand = ts.isShorthandPropertyAssignment(name.parent) && name.parent.name === name;
    symbols.set(
      name,
      isShorthand
        ? checker.getShorthandAssignmentValueSymbol(name.parent)
        : checker.getSymbolAtLocation(name),
    );
  }
  return symbols.get(name);
}

export function evaluateName(node: ts.Identifier, path: Path, frame: Frame): Result[] {
  if (node.text === "undefined") return [{ value: constant(undefined, node), path }];
  const at = { node, path, frame };
  const symbol = symbolOf(node, frame);
  const declaration = symbol?.valueDeclaration;
  const local = declaration && path.slots.get(declaration);
  if (local) return [{ value: through(current(local, path), node), path }];
  if (
    frame.scope &&
    isViewVariable(declaration) &&
    frame.walk.sources.originOf(declaration!) === "view"
  ) {
    return [{ value: through(current(frame.scope(node.text, at), path), node), path }];
  }
  return symbol ? evaluateSymbol(symbol, at) : opaque(at);
}

function isInFunction(node: ts.Node): boolean {
  return ts.findAncestor(node.parent, ts.isFunctionLike) !== undefined;
}

export function evaluateSymbol(alias: ts.Symbol, at: Place): Result[] {
  const { node, path, frame } = at;
  const { sources } = frame.walk;
  const symbol =
    alias.flags & ts.SymbolFlags.Alias ? sources.checker.getAliasedSymbol(alias) : alias;
  const overloaded = symbol.declarations?.find((one) => ts.isFunctionDeclaration(one) && one.body);
  const declaration = overloaded ?? symbol.valueDeclaration;
  const give = (value: Value): Result => ({ value: through(current(value, path), node), path });
  if (!declaration) return opaque(at);
  if (ts.isSourceFile(declaration) || ts.isModuleDeclaration(declaration)) {
    return [give({ shape: { kind: "module", key: `#${frame.walk.idOf(declaration)};`, symbol } })];
  }
  const origin = sources.originOf(declaration);
  if (origin === "qframe") return [give(frame.walk.library(symbol.name))];
  if (origin === "other") return [give(unknown(symbol.name))];
  if (!isInFunction(declaration)) return staticValues(declaration, frame).map(give);
  return ts.isFunctionDeclaration(declaration) || ts.isClassDeclaration(declaration)
    ? [give(closure(declaration, path, frame))]
    : [give(unknown(`#${frame.walk.idOf(declaration)};`))];
}

/** A module as the object of its exports. Any other value stays as it is. */
export function asObject(value: Value, at: Place): Value {
  const { shape } = value;
  if (shape.kind !== "module") return value;
  const { checker } = at.frame.walk.sources;
  const members = checker.getExportsOfModule(shape.symbol).flatMap((symbol): [string, Value][] => {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const node = target.valueDeclaration;
    if (!node) return [];
    const [only, other] = evaluateSymbol(target, { ...at, node });
    return [[symbol.name, only && !other ? only.value : unknown(`${shape.key}.${symbol.name}`)]];
  });
  return record(shape.key, members);
}

export function closure(
  node: ts.FunctionLikeDeclaration | ts.ClassLikeDeclaration,
  path: Path,
  frame: Frame,
): Value {
  const common = { key: keyAt({ node, frame }), frame, captured: path.slots };
  const shape = ts.isClassLike(node)
    ? { kind: "class" as const, node, ...common }
    : { kind: "function" as const, node, ...common };
  return { shape, node };
}

/** The values that a declaration outside any function can have. */
export function staticValues(declaration: ts.Node, { walk }: Frame): Value[] {
  let values = walk.statics.get(declaration);
  if (values) return values;
  const frame: Frame = { walk, id: walk.idOf(declaration), running: [], shared: true };
  const vague = [unknown(keyAt({ node: declaration, frame }))];
  // A declaration that refers to itself must not be walked for ever.
  walk.statics.set(declaration, vague);
  const { thrown } = walk;
  walk.thrown = undefined;
  try {
    values = readDeclaration(declaration, frame);
  } finally {
    walk.thrown = thrown;
  }
  walk.statics.set(declaration, (values = values?.length ? values : vague));
  return values;
}

function readDeclaration(node: ts.Node, frame: Frame): Value[] | undefined {
  const { checker, changedNames } = frame.walk.sources;
  const valuesOf = (expression: ts.Expression | undefined): Value[] | undefined =>
    expression &&
    frame.walk.evaluate(expression, start, frame).map(({ value, path }) => current(value, path));

  if (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isClassLike(node)) {
    return [closure(node, start, frame)];
  }
  if (ts.isEnumDeclaration(node)) {
    const members = node.members.map((member): [string, Value] => [
      ts.isComputedPropertyName(member.name) ? "" : member.name.text,
      constant(checker.getConstantValue(member), member),
    ]);
    return [record(keyAt({ node, frame }), members)];
  }
  if (ts.isVariableDeclaration(node)) {
    const changed = changedNames.has(node.name.getText());
    const fixed = ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const;
    if (changed && !fixed) return undefined;
    const values = valuesOf(node.initializer);
    const holder = values?.some(({ shape }) => shape.kind === "list" || shape.kind === "object");
    return changed && holder ? undefined : values;
  }
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
    const name = (node.propertyName ?? node.name).getText();
    const at = { node, path: start, frame };
    return staticValues(node.parent.parent, frame)
      .flatMap((owner) => frame.walk.member(owner, name, at))
      .map(({ value }) => value);
  }
  if (ts.isExportAssignment(node)) return valuesOf(node.expression);
  if (ts.isPropertyAssignment(node)) return valuesOf(node.initializer);
  if (ts.isShorthandPropertyAssignment(node)) return valuesOf(node.name);
  // `module.exports = …` and `exports.name = …`
  if (ts.isBinaryExpression(node)) return valuesOf(node.right);
  if (ts.isPropertyAccessExpression(node) && ts.isBinaryExpression(node.parent)) {
    return valuesOf(node.parent.right);
  }
  return ts.isExpression(node) ? valuesOf(node) : undefined;
}
