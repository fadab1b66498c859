import { ts } from "ts-morph";
import type { Model, Variable, ViewModel } from "../Model";
import { descendants, isInside } from "../source/descendants";
import { giveType, objectType, unionType } from "../source/giveType";
import { trailOf, typeOf } from "../source/typeOf";
import { unknown } from "../walk/Value";
import { scopeName } from "./translateView";
import type { Views } from "./Views";

/** What an error page sees as `error`. */
export const errorDetails = unknown("error");

/** Gives the variables of each view the types of all the values that they were seen to have. */
export function typeViews(model: Pick<Model, "sources" | "seen">, views: Views): void {
  const { sources, seen } = model;
  const { checker } = sources;
  const any = checker.getAnyType();
  const started = new Set<ViewModel>();
  const done = new Set<ViewModel>();
  const builtIns = new Map([
    ["message", checker.getStringType()],
    ["language", checker.getStringType()],
    ["form", sources.libraryType("FormView") ?? any],
  ]);

  const typeOfVariable = ({ value, present }: Variable): ts.Type | undefined | "circular" => {
    // Data that a view passes has its type from that view's own variables.
    const givers = trailOf(value).flatMap((node) => views.viewOf(node) ?? []);
    givers.forEach(typeView);
    if (!givers.every((giver) => done.has(giver))) return "circular";
    if (value === errorDetails) return sources.libraryType("ErrorDetails");
    const type = value.shape.kind === "text" ? checker.getStringType() : typeOf(value, sources);
    return present ? type?.getNonNullableType() : type;
  };

  function typeView(view: ViewModel): void {
    const file = views.bodyOf(view, sources)?.getSourceFile();
    if (!file || started.has(view)) return;
    started.add(view);
    const types = new Map(builtIns);
    for (const [name, values] of view.variables) {
      const each = [...values.values()].flatMap((variable) => {
        const type = typeOfVariable(variable);
        if (type === "circular") return [];
        if (!type && variable.value.shape.kind !== "constant") noteUntyped(view, name, variable);
        return type ?? (variable.value.shape.kind === "constant" ? [] : any);
      });
      // An empty list says nothing of what the others hold.
      const telling = each.filter(
        (type) =>
          !checker.isArrayType(type) || !(type.getNumberIndexType()!.flags & ts.TypeFlags.Never),
      );
      types.set(name, telling.length > 0 ? unionType(checker, telling) : any);
    }
    types.set("locals", objectType(checker, types));
    for (const { name } of descendants(file.statements[0]!, ts.isBindingElement)) {
      const word = name.getText();
      if (types.has(word) || !(word in globalThis)) continue;
      const global = checker.resolveName(word, undefined, ts.SymbolFlags.Value, false);
      if (global) types.set(word, checker.getTypeOfSymbol(global));
    }
    giveType(checker, file, scopeName, objectType(checker, types));
    for (const [{ name, parent, initializer, dotDotDotToken }, values] of view.parameters) {
      if (!ts.isIdentifier(name) || initializer || dotDotDotToken) continue;
      // What another view passes cannot be asked for yet, and nor can what a function passes to itself.
      const given = [...values.values()].filter(
        (value) => !isInside(trailOf(value.list ?? value)[0], parent),
      );
      const own = given.every((value) =>
        trailOf(value.list ?? value).every((node) =>
          [view, undefined].includes(views.viewOf(node)),
        ),
      );
      const each = own
        ? given.map((value) => typeOf(value, sources)?.getNonNullableType() ?? any)
        : [];
      if (each.length > 0) giveType(checker, parent, name.text, unionType(checker, each));
    }
    done.add(view);
  }

  function noteUntyped(view: ViewModel, name: string, { value }: Variable): void {
    const [node] = trailOf(value);
    const used = new RegExp(`(?<![\\w$])${name.replaceAll("$", "\\$")}(\\??\\.|\\[|\\))`).test(
      view.text,
    );
    if (!node || !used || sources.originOf(node) !== "app") return;
    seen.gaps.set(node, `"${name}" has no type here, so what views do with it is unchecked.`);
  }

  views.all.forEach(typeView);
}
