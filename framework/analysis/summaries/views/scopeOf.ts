import type { Value } from "../../domain/model";
import { typeOf, type Typed } from "../../domain/typeOf";
import { trailOf } from "../../domain/values";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import { contains, isInside, namePathOf } from "../../program/syntax";
import { membersOf } from "../../program/types";
import { viewOf, type View } from "../../program/View";
import { declareScope, type ViewProgram, type ViewScope } from "../../program/ViewProgram";
import { libraryFile } from "../../program/Workspace";
import { spelledType, writeType, type WrittenType } from "../../program/writeType";
import type { Gap } from "../Gap";
import { errorDetails } from "../pages/Scenes";
import type { ViewSummary } from "./ViewSummary";

const libraryType = (module: string, name: string): WrittenType =>
  spelledType(`import(${JSON.stringify(libraryFile(module))}).${name}`);
const any = spelledType("any");
const text = spelledType("string");

/** The views whose types are needed for the type of a value, because it came through them. */
export function giversOf(value: Value): View[] {
  if (spellingOf(value)) return [];
  return trailOf(value.list ?? value).flatMap((node) => viewOf(node) ?? []);
}

/** A text, or a constant that is written where it is passed, needs no compiler. */
function spellingOf(value: Value): WrittenType | undefined {
  const { content, from, node } = value;
  if (value === errorDetails) return libraryType("dispatch/errorPage", "ErrorDetails");
  if (content.kind === "text") return text;
  if (content.kind !== "constant" || from || !node || !ts.isLiteralExpression(node))
    return undefined;
  return spelledType(content.value ? typeof content.value : JSON.stringify(content.value));
}

/** Writes the types of values for the programs of views. */
export class ScopeWriter {
  /** A value that came through no view keeps its type for as long as its summary lives. */
  readonly #written = new WeakMap<Value, readonly WrittenType[] | undefined>();

  /** Gives each variable of a view the types of all the values that it was seen to have. */
  scopeOf(
    summary: ViewSummary,
    app: AppProgram,
    programOf: (view: View) => ViewProgram | undefined,
  ): { scope: ViewScope; gaps: Gap[] } {
    const { view } = summary;
    const code = view.code!;
    const gaps: Gap[] = [];
    const write = (value: Value): readonly WrittenType[] | undefined =>
      this.#write(value, app, programOf);
    const variables = new Map<string, readonly WrittenType[]>();
    for (const name of code.variables) {
      if (name in globalThis) variables.set(name, [spelledType(`typeof globalThis.${name}`)]);
    }

    for (const [name, seen] of summary.variables) {
      const types = seen.flatMap(({ value, isPresent }) => {
        // In a cycle of views, such as a partial that includes itself, the other values must do.
        if (!giversOf(value).every((giver) => giver !== view && programOf(giver))) return [];
        const written = write(value);
        if (written?.some(({ isCut }) => isCut)) {
          gaps.push({
            at: value.node ?? code.body,
            message: `The type of "${name}" is so large that a part of it is unchecked.`,
          });
        }
        if (written) return isPresent ? written.filter(isPresentType) : written;
        if (value.content.kind === "constant") return [];
        gaps.push(...untypedGap(name, value, view, app));
        return [any];
      });
      variables.set(name, types.length > 0 ? [...new Set(types)] : [any]);
    }

    code.parameters.forEach((parameter, index) => {
      // What a function passes to itself has its type from this very parameter.
      const given = summary
        .events("argument")
        .filter((one) => one.parameter === parameter)
        .filter(({ value }) => !isInside(trailOf(value.list ?? value)[0], parameter.parent));
      const types = given.flatMap(({ value }) => write(value) ?? any).filter(isPresentType);
      if (types.length > 0 && programOf(view)) variables.set(`__parameter${index}`, types);
    });
    return { scope: declareScope(view, variables), gaps };
  }

  #write(
    value: Value,
    app: AppProgram,
    programOf: (view: View) => ViewProgram | undefined,
  ): readonly WrittenType[] | undefined {
    if (this.#written.has(value)) return this.#written.get(value);
    const spelled = spellingOf(value);
    if (spelled) return [spelled];
    const typed = typeOf(value, app, (node) => programOf(viewOf(node)!));
    const written = typed && writeMembers(typed);
    if (giversOf(value).length === 0) this.#written.set(value, written);
    return written;
  }
}

const absentTypes = ["null", "undefined"].map((spelling) => spelledType(spelling).text);

function isPresentType({ text }: WrittenType): boolean {
  return !absentTypes.includes(text);
}

/** Each member of a union on its own, so that the same type from two commands is written once. */
function writeMembers({ type, source }: Typed): WrittenType[] {
  const { checker } = source;
  // One constant says only that a value is text or a number. An empty one also says that it is falsy.
  const isConstant = (type.isStringLiteral() || type.isNumberLiteral()) && type.value;
  // An empty list says nothing of what the others hold.
  const isEmptyList = (one: ts.Type): boolean =>
    checker.isArrayType(one) && Boolean(one.getNumberIndexType()!.flags & ts.TypeFlags.Never);
  if (isConstant) return [spelledType(typeof type.value)];
  return membersOf(type)
    .filter((member) => !isEmptyList(member))
    .map((member) => writeType(member, source));
}

/** A variable without a type matters only if the view looks into it. */
function untypedGap(name: string, value: Value, { code }: View, app: AppProgram): Gap[] {
  const [node] = trailOf(value);
  const looksInto = (one: ts.Node): boolean => {
    const isRead =
      ts.isPropertyAccessExpression(one) ||
      ts.isElementAccessExpression(one) ||
      ts.isForOfStatement(one);
    return isRead && namePathOf(one.expression)?.at(-1) === name;
  };
  if (!node || app.ownerOf(node) !== "app" || !contains(code!.body, looksInto)) return [];
  const message = `"${name}" has no type here, so what views do with it is unchecked.`;
  return [{ at: node, message, advice: "Give it a type, in JavaScript with JSDoc." }];
}
