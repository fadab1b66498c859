import { identity } from "../domain/Identity";
import type { ContentOf, Frame, Place, Result, Value } from "../domain/model";
import { current, emptyPath, pathWith } from "../domain/paths";
import { constant, seenAt, unknown } from "../domain/values";
import { ts } from "../program/compiler";
import { declaredName, namePathOf } from "../program/syntax";
import { closure, evaluateSymbol } from "./names";

/** `owner[name]` */
export function member(given: Value, name: string, at: Place): Result[] {
  const { node, path, frame } = at;
  const { checker, changedNames } = frame.interpreter.app;
  const owner = current(given, path);
  const { content } = owner;
  const give = (value: Value): Result[] => [{ value: seenAt(current(value, path), node), path }];
  const anyValue = unknown(identity.property(content.id, name), undefined, [given]);

  switch (content.kind) {
    case "native":
      return give(path.changes.get(anyValue.content.id) ?? content.member?.(name, at) ?? anyValue);
    case "list":
      if (content.open) return give(anyValue);
      if (name === "length") return give(constant(content.items.length));
      return give(content.items[Number(name)] ?? anyValue);
    case "module": {
      const symbol = checker.tryGetMemberInModuleExports(name, content.symbol);
      return symbol ? evaluateSymbol(symbol, at) : give(anyValue);
    }
    case "class":
      if (name === "name" && content.node.name) return give(constant(content.node.name.text));
      if (changedNames.has(name)) return give(assignedStatic(content, name) ?? anyValue);
      return inheritedMember(owner, owner, name, at) ?? give(anyValue);
    case "object": {
      if (name === "constructor" && content.class) return give(content.class);
      const own = content.members.get(name);
      if (own?.content.kind === "function" && ts.isGetAccessor(own.content.node)) {
        return frame.interpreter.invoke(own, { ...at, args: [], self: owner });
      }
      const found = own
        ? give(own)
        : content.class && inheritedMember(content.class, owner, name, at);
      const isMethod = found?.[0]?.value.content.kind === "function";
      // A getter keeps nothing: its code has just run, and has read what may have changed.
      const mayHaveChanged = content.shared && changedNames.has(name) && !isMethod;
      if (mayHaveChanged && !accessorOf(owner, name, ts.isGetAccessor)) return give(anyValue);
      const mayHaveIt =
        content.open || (content.shared && content.class) || name in Object.prototype;
      return found ?? give(mayHaveIt ? anyValue : { ...constant(undefined), inputs: [given] });
    }
    default:
      return give(anyValue);
  }
}

/** A class and its ancestors, nearest first. The last may be qframe's, or unknown. */
export function lineageOf(type: Value): Value[] {
  if (type.content.kind !== "class") return [type];
  const { node, captured, frame } = type.content;
  const clause = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  const parent = clause?.types[0]?.expression;
  const path = pathWith(emptyPath, { locals: captured });
  const base = parent && frame.interpreter.evaluate(parent, path, frame)[0]?.value;
  return base ? [type, ...lineageOf(base)] : [type];
}

/** A member that `type` or an ancestor declares, as `self` has it. */
export function inheritedMember(
  type: Value,
  self: Value,
  name: string,
  at: Place,
): Result[] | undefined {
  for (const home of lineageOf(type)) {
    const isRead = home.content.kind === "class";
    const found = isRead ? declaredMember(home, self, name, at) : member(home, name, at);
    if (found) return found;
  }
  return undefined;
}

/** The value of a static that a class sets itself, in its body or after it. */
export function ownStatic(type: Value, name: string, at: Place): Value | undefined {
  return ownStaticValues(type, name, at)[0];
}

/** The same, with one value for each way through a condition that chooses it. */
export function ownStaticValues(type: Value, name: string, at: Place): Value[] {
  if (type.content.kind !== "class") return [];
  const declared = declaredMember(type, type, name, at)?.map(({ value }) => value);
  return declared?.length ? declared : [assignedStatic(type.content, name) ?? []].flat();
}

/** A member that the class `home` itself declares. */
function declaredMember(home: Value, self: Value, name: string, at: Place): Result[] | undefined {
  if (home.content.kind !== "class") return undefined;
  const { interpreter, running } = at.frame;
  const { captured } = home.content;
  const isStatic = self.content.kind === "class";
  const node = home.content.node.members.find((one) => defines(one, name, isStatic));
  if (!node) return undefined;
  const shared = isStatic || (self.content.kind === "object" && self.content.shared);
  const id = identity.made(node, self.content.id);
  const frame: Frame = { ...home.content.frame, id, self, home, shared, running };
  const give = (value: Value): Result => ({
    value: seenAt(current(value, at.path), at.node),
    path: at.path,
  });
  if (ts.isPropertyDeclaration(node)) {
    if (running.includes(node)) return [give(unknown(identity.property(self.content.id, name)))];
    const path = pathWith(emptyPath, { locals: captured });
    const inner = { ...frame, running: [...running, node] };
    return interpreter.evaluate(node.initializer!, path, inner).map(({ value }) => give(value));
  }
  const method = closure(node as ts.MethodDeclaration, captured, frame);
  if (!ts.isGetAccessor(node)) return [give(method)];
  return interpreter.invoke(method, { ...at, args: [], self });
}

function defines(node: ts.ClassElement, name: string, isStatic: boolean): boolean {
  if (!node.name || ts.isComputedPropertyName(node.name) || node.name.text !== name) return false;
  if (Boolean(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Static) !== isStatic)
    return false;
  if (ts.isPropertyDeclaration(node)) return node.initializer !== undefined;
  return (ts.isMethodDeclaration(node) || ts.isGetAccessor(node)) && node.body !== undefined;
}

/** The `set name(…)` that an instance has from its class. */
export function setterOf(owner: Value, name: string | undefined): Value | undefined {
  return accessorOf(owner, name, ts.isSetAccessor);
}

function accessorOf(
  { content }: Value,
  name: string | undefined,
  isWanted: (node: ts.Node) => node is ts.AccessorDeclaration,
): Value | undefined {
  for (const home of content.kind === "object" && content.class ? lineageOf(content.class) : []) {
    if (home.content.kind !== "class") break;
    const { node, captured, frame } = home.content;
    const found = node.members.filter(isWanted).find((one) => declaredName(one) === name);
    if (found) return closure(found, captured, { ...frame, home });
  }
  return undefined;
}

/** The value of `Class.name = …`, written after the class as older JavaScript does. */
function assignedStatic({ node, frame }: ContentOf<"class">, name: string): Value | undefined {
  for (const statement of ts.isSourceFile(node.parent) ? node.parent.statements : []) {
    const assignment = ts.isExpressionStatement(statement) && statement.expression;
    if (!assignment || !ts.isBinaryExpression(assignment)) continue;
    const [owner, property, more] = namePathOf(assignment.left) ?? [];
    if (owner !== node.name?.text || property !== name || more) continue;
    return frame.interpreter.evaluate(assignment.right, emptyPath, frame)[0]?.value;
  }
  return undefined;
}
