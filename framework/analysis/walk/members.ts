import { ts } from "ts-morph";
import { closure, evaluateSymbol } from "./names";
import { current, start, withSlot } from "./paths";
import { constant, through, unknown } from "./Value";
import type { Frame, Path, Place, Result, Value } from "./Value";

/** `owner[name]` */
export function member(given: Value, name: string, at: Place): Result[] {
  const { node, path, frame } = at;
  const { checker, changedNames } = frame.walk.sources;
  const owner = current(given, path);
  const { shape } = owner;
  const give = (value: Value): Result[] => [{ value: through(current(value, path), node), path }];
  const vague = unknown(`${shape.key}.${name}`);

  switch (shape.kind) {
    case "native":
      return give(path.slots.get(vague.shape.key) ?? shape.member?.(name, at) ?? vague);
    case "list":
      if (shape.open) return give(vague);
      return give(
        name === "length" ? constant(shape.items.length) : (shape.items[Number(name)] ?? vague),
      );
    case "module": {
      const symbol = checker.tryGetMemberInModuleExports(name, shape.symbol);
      return symbol ? evaluateSymbol(symbol, at) : give(vague);
    }
    case "class":
      if (name === "name" && shape.node.name) return give(constant(shape.node.name.text));
      if (changedNames.has(name)) return give(assignedStatic(owner, name) ?? vague);
      return inherited(owner, owner, name, at) ?? give(vague);
    case "object": {
      if (name === "constructor" && shape.class) return give(shape.class);
      const own = shape.members.get(name);
      if (own?.shape.kind === "function") {
        const getter = ts.isGetAccessor(own.shape.node);
        return getter ? frame.walk.invoke(own, { ...at, args: [], self: owner }) : give(own);
      }
      const found = own ? give(own) : shape.class && inherited(shape.class, owner, name, at);
      const callable = found?.[0]?.value.shape.kind === "function";
      if (shape.shared && changedNames.has(name) && !callable) return give(vague);
      const complete = !shape.open && !(shape.shared && shape.class) && !(name in Object.prototype);
      return found ?? give(complete ? constant(undefined) : vague);
    }
    default:
      return give(vague);
  }
}

/** The path after `owner[name] = value`. Without a name, any member may have changed. */
export function withMember(path: Path, owner: Value, name: string | undefined, value: Value): Path {
  const { shape } = current(owner, path);
  if (shape.kind === "object" && !(shape.shared && name !== undefined)) {
    const members = name === undefined ? new Map() : new Map(shape.members).set(name, value);
    const open = shape.open || name === undefined;
    return withSlot(path, shape.key, { shape: { ...shape, members, open } });
  }
  if (shape.kind === "list") return withSlot(path, shape.key, { shape: { ...shape, open: true } });
  return name === undefined ? path : withSlot(path, `${shape.key}.${name}`, value);
}

/** A class and its ancestors, nearest first. The last may be qframe's, or unknown. */
export function lineageOf(type: Value): Value[] {
  const { shape } = type;
  if (shape.kind !== "class") return [type];
  const clause = shape.node.heritageClauses?.find((c) => c.token === ts.SyntaxKind.ExtendsKeyword);
  const parent = clause?.types[0]?.expression;
  const path = { ...start, slots: shape.captured };
  const base = parent && shape.frame.walk.evaluate(parent, path, shape.frame)[0]?.value;
  return base ? [type, ...lineageOf(base)] : [type];
}

/** A member that `type` or an ancestor declares, as `self` has it. */
export function inherited(type: Value, self: Value, name: string, at: Place): Result[] | undefined {
  for (const home of lineageOf(type)) {
    const found =
      home.shape.kind === "class" ? declared(home, self, name, at) : member(home, name, at);
    if (found) return found;
  }
  return undefined;
}

/** A member that the class `home` itself declares. */
export function declared(home: Value, self: Value, name: string, at: Place): Result[] | undefined {
  if (home.shape.kind !== "class") return undefined;
  const { walk } = at.frame;
  const isStatic = self.shape.kind === "class";
  const node = home.shape.node.members.find(
    (one) =>
      one.name &&
      !ts.isComputedPropertyName(one.name) &&
      one.name.text === name &&
      Boolean(ts.getCombinedModifierFlags(one) & ts.ModifierFlags.Static) === isStatic &&
      (ts.isPropertyDeclaration(one)
        ? one.initializer
        : (ts.isMethodDeclaration(one) || ts.isGetAccessor(one)) && one.body),
  );
  if (!node) return undefined;
  const shared = isStatic || (self.shape.kind === "object" && self.shape.shared);
  const id = walk.idOf(self.shape.key, node);
  const frame: Frame = { ...home.shape.frame, id, self, home, shared, running: at.frame.running };
  const path = { ...start, slots: home.shape.captured };
  const give = (value: Value): Result => ({
    value: through(current(value, at.path), at.node),
    path: at.path,
  });
  if (ts.isPropertyDeclaration(node)) {
    if (frame.running.includes(node)) return [give(unknown(`${self.shape.key}.${name}`))];
    const inner = { ...frame, running: [...frame.running, node] };
    return walk.evaluate(node.initializer!, path, inner).map(({ value }) => give(value));
  }
  const method = closure(node as ts.MethodDeclaration, path, frame);
  return ts.isGetAccessor(node) ? walk.invoke(method, { ...at, args: [], self }) : [give(method)];
}

/** The `set name(…)` that an instance has from its class. */
export function setterOf({ shape }: Value, name: string | undefined): Value | undefined {
  for (const home of shape.kind === "object" && shape.class ? lineageOf(shape.class) : []) {
    if (home.shape.kind !== "class") break;
    const { node, captured, frame } = home.shape;
    const setter = node.members.filter(ts.isSetAccessor).find((one) => one.name.getText() === name);
    if (setter) return closure(setter, { ...start, slots: captured }, { ...frame, home });
  }
  return undefined;
}

/** The value of `Class.name = …`, written after the class as older JavaScript does. */
export function assignedStatic({ shape }: Value, name: string): Value | undefined {
  if (shape.kind !== "class" || !ts.isSourceFile(shape.node.parent)) return undefined;
  const target = `${shape.node.name?.text}.${name}`;
  for (const statement of shape.node.parent.statements) {
    const assignment = ts.isExpressionStatement(statement) && statement.expression;
    if (assignment && ts.isBinaryExpression(assignment) && assignment.left.getText() === target) {
      return shape.frame.walk.evaluate(assignment.right, start, shape.frame)[0]?.value;
    }
  }
  return undefined;
}
