import { flatMap } from "../domain/flatMap";
import type { Identity } from "../domain/Identity";
import type { Call, Frame, Path, Result, Value } from "../domain/model";
import { andThen, current } from "../domain/paths";
import { concatenate } from "../domain/texts";
import { constant, isNullish, list, madeAt, seenAt, unknownResult } from "../domain/values";
import { isModuleCall } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { callUnknown } from "./callUnknown";
import { evaluateAll, spreadOut } from "./literals";
import { lineageOf } from "./members";
import { closure, evaluateSymbol } from "./names";

export function evaluateCall(node: ts.CallExpression, path: Path, frame: Frame): Result[] {
  const { interpreter } = frame;
  const target = node.expression;
  if (isModuleCall(node) && !frame.scope) return evaluateModule(node, path, frame);

  const proceed = (callee: Value, self: Value | undefined, path: Path): Result[] => {
    if (ts.isOptionalChain(node) && isNullish(callee)) {
      return [{ value: constant(undefined, node), path }];
    }
    return flatMap(evaluateAll(node.arguments, path, frame), (sequence) => {
      const args = spreadOut(node.arguments, sequence).items;
      const call = { node, args, self, path: sequence.path, frame };
      const results = isSuper(target)
        ? construct(frame.home && lineageOf(frame.home)[1], { ...call, self: frame.self })
        : interpreter.invoke(callee, call);
      return results.map(({ value, path }) => ({ value: seenAt(value, node), path }));
    });
  };
  const isMethod = ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target);
  if (!isMethod || isSuper(target.expression)) {
    const self = isMethod ? frame.self : undefined;
    const callees = interpreter.evaluate(target, path, frame);
    return andThen(callees, (callee, path) => proceed(callee, self, path));
  }
  return andThen(interpreter.evaluate(target.expression, path, frame), (self, path) => {
    const callees = interpreter.access(self, target, path, frame);
    return andThen(callees, (callee, path) => proceed(callee, self, path));
  });
}

function isSuper({ kind }: ts.Node): boolean {
  return kind === ts.SyntaxKind.SuperKeyword;
}

function evaluateModule(node: ts.CallExpression, path: Path, frame: Frame): Result[] {
  const [specifier] = node.arguments;
  const module = specifier && frame.interpreter.app.checker.getSymbolAtLocation(specifier);
  const whole = module?.exports?.get(ts.InternalSymbolName.ExportEquals) ?? module;
  const at = { node, path, frame };
  return whole ? evaluateSymbol(whole, at) : unknownResult(at);
}

export function evaluateNew(node: ts.NewExpression, path: Path, frame: Frame): Result[] {
  const nodes = [node.expression, ...(node.arguments ?? [])];
  return evaluateAll(nodes, path, frame).flatMap((sequence) => {
    const [type, ...args] = spreadOut(nodes, sequence).items as [Value, ...Value[]];
    const call = { node, args, path: sequence.path, frame };
    return type.content.kind === "class" ? instantiate(type, call) : callUnknown(type, call);
  });
}

/** `new type(…)`, for a class of the app's. */
export function instantiate(type: Value, call: Call): Result[] {
  const self = instanceOf(type, madeAt(call), call.frame.shared === true);
  return construct(type, { ...call, self }).map(({ path }) => ({
    value: { ...withGivenMembers(self, path), node: call.node },
    path,
  }));
}

/** An instance outlives the path that made it, so it takes along what its constructor gave it. */
function withGivenMembers(self: Value, path: Path): Value {
  const { content } = current(self, path);
  if (content.kind !== "object" || !content.shared) return { content };
  const members = new Map(content.members);
  for (const [slot, value] of path.changes) {
    if (slot.kind === "property" && slot.owner === content.id) members.set(slot.name, value);
  }
  return { content: { ...content, members } };
}

/** A library may know the tag, as it knows Kysely's `sql`. Any other only gets the text. */
export function evaluateTag(node: ts.TaggedTemplateExpression, path: Path, frame: Frame): Result[] {
  const { template } = node;
  const spans = ts.isTemplateExpression(template) ? template.templateSpans : [];
  const head = ts.isTemplateExpression(template) ? template.head : template;
  const texts = [head, ...spans.map((span) => span.literal)].map(({ text }) => constant(text));
  const nodes = [node.tag, ...spans.map((span) => span.expression)];
  return evaluateAll(nodes, path, frame).flatMap(({ values: [tag, ...holes], path }) => {
    const args = [list(madeAt({ node: template, frame }), texts), ...holes];
    const call = { node, path, frame, args };
    const parts = texts.flatMap((text, index) => [text, ...holes.slice(index, index + 1)]);
    return (
      frame.interpreter.libraries.call(tag!, undefined, call) ??
      unknownResult({ ...call, args: [concatenate(parts, template)] })
    );
  });
}

/** An instance whose constructor has not been walked. */
export function instanceOf(type: Value, id: Identity, shared: boolean): Value {
  return { content: { kind: "object", id, members: new Map(), open: false, shared, class: type } };
}

function construct(type: Value | undefined, call: Call): Result[] {
  for (const home of type ? lineageOf(type) : []) {
    if (home.content.kind !== "class") break;
    const { node, captured, frame } = home.content;
    const own = node.members.filter(ts.isConstructorDeclaration).find(({ body }) => body);
    if (own) return frame.interpreter.invoke(closure(own, captured, { ...frame, home }), call);
  }
  return [{ value: constant(undefined), path: call.path }];
}
