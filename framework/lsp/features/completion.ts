import { posix, resolve } from "node:path";
import { ts } from "ts-morph";
import { CompletionItemKind as Kind, type CompletionItem } from "vscode-languageserver";
import type { AppSummary } from "../../analysis";
import { declaredName, isInside } from "../../analysis/program/syntax";
import { membersOf } from "../../analysis/program/types";
import { isViewVariable } from "../../analysis/program/viewNames";
import { parametersOf } from "../../analysis/summaries/links/samples";
import { parseIni } from "../../routing/parseIni";
import type { Cursor } from "../Cursor";
import { sourceOf } from "../places/commandMentions";
import { attributesOf } from "../places/markup";
import { marker, probeView, tagAt, type Probe } from "../places/probeView";
import { qframeFunctionOf, roleOf, type Role } from "../places/roles";
import { nodeAround, spanOfName } from "../places/Span";
import { commandsRunning, fieldsAt } from "../places/fieldsAt";
import { routesOf } from "./hover";

const helpers = "url asset toJson include layout form message messageKind language locals".split(
  " ",
);

/** The names that fit at the cursor, in a view, in code or in the routes. */
export function completion(cursor: Cursor): CompletionItem[] {
  const { root, settings } = cursor.app.wiring;
  if (cursor.file === resolve(root, settings.routesFile ?? "application.ini"))
    return completeRoutes(cursor);
  if (!cursor.view) return completeCode(cursor);
  const tag = tagAt(cursor.text, cursor.offset)?.tag;
  if (tag === "<%#") return [];
  if (tag) return probeView(cursor, (probe) => completeTag(probe, cursor)) ?? [];
  const typed = typedFieldName(cursor);
  if (typed === undefined) return [];
  return probeView(cursor, () => namesFor("field", typed, cursor)) ?? [];
}

function completeRoutes({ text, file, position, app }: Cursor): CompletionItem[] {
  for (const { name, entries } of parseIni(text, file, () => {})) {
    const entry = entries.find(({ site }) => site.line === position.line + 1);
    if (!entry || position.character < entry.site.column + entry.key.length) continue;
    if (entry.key.toLowerCase() === "controller") return commandsOf(app);
    const names = name.split("/").flatMap((part) => (part.startsWith(":") ? part.slice(1) : []));
    return [...itemsOf(["int", "string", "mixed"], Kind.Keyword), ...itemsOf(names, Kind.Field)];
  }
  return [];
}

function completeCode(cursor: Cursor): CompletionItem[] {
  const { app, file, position, text, offset } = cursor;
  const source = sourceOf(file, app);
  const node = source && nodeAround(source, position);
  if (!node) return [];
  if (!ts.isStringLiteralLike(node)) return parametersFor(node, app) ?? [];
  const { start, end } = spanOfName(node).range;
  const length = position.character - start.character;
  if (length < 0 || position.character > end.character) return [];
  return namesFor(roleOf(node, app.program), text.slice(offset - length, offset), cursor);
}

function completeTag({ typed, node, variables }: Probe, cursor: Cursor): CompletionItem[] {
  const { app } = cursor;
  const { checker, code } = typed;
  const { parent } = node;
  if (ts.isStringLiteralLike(node)) {
    const isField = ts.isPropertyAssignment(parent) && declaredName(parent) === "name";
    const role = roleOf(node, app.program) ?? (isField ? "field" : undefined);
    return namesFor(role, node.text.slice(0, node.text.indexOf(marker)), cursor);
  }
  const saved = itemsOf(variables, Kind.Variable);
  if (ts.isPropertyAccessExpression(parent) && parent.name === node) {
    return isViewVariable(parent.expression, "locals")
      ? saved
      : propertiesOf(parent.expression, checker);
  }
  const own = checker
    .getSymbolsInScope(node, ts.SymbolFlags.Variable | ts.SymbolFlags.Function)
    .filter(
      ({ valueDeclaration, name }) =>
        isInside(valueDeclaration, code.body) && !name.includes(marker),
    )
    .map((symbol) => itemOf(symbol, Kind.Variable, checker));
  const all = [...own, ...saved, ...itemsOf(helpers, Kind.Function)];
  return parametersFor(node, app) ?? distinct(all);
}

/** A variable may have another type on each page, and the properties of all are offered. */
function propertiesOf(owner: ts.Node, checker: ts.TypeChecker): CompletionItem[] {
  const isHidden = (declaration: ts.Declaration): boolean =>
    Boolean(
      ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier,
    );
  const properties = membersOf(checker.getTypeAtLocation(owner).getNonNullableType())
    .flatMap((type) => checker.getApparentType(type).getProperties())
    .filter(
      ({ name, declarations }) =>
        /^(?!__@)[\p{L}_$][\p{L}\p{N}_$]*$/u.test(name) && !declarations?.some(isHidden),
    );
  return distinct(
    properties.map((symbol) =>
      itemOf(symbol, symbol.flags & ts.SymbolFlags.Method ? Kind.Method : Kind.Property, checker),
    ),
  );
}

/** The parameters of a command's routes, where a node is a key in `url("Name", { … })` or in `redirect`. */
function parametersFor(
  node: ts.Node,
  { program, wiring }: AppSummary,
): CompletionItem[] | undefined {
  const isKey = ts.isObjectLiteralElement(node.parent) && node.parent.name === node;
  const object = isKey ? node.parent.parent : node;
  const call = object.parent;
  if (!ts.isObjectLiteralExpression(object) || !ts.isCallExpression(call)) return undefined;
  const [target, parameters] = call.arguments;
  const takesThem = ["url", "redirect"].includes(qframeFunctionOf(call, program) ?? "");
  if (!takesThem || parameters !== object || !target) return undefined;
  const named = ts.isStringLiteralLike(target) || ts.isIdentifier(target) ? target.text : "";
  const given = object.properties.filter(({ name }) => name !== node).map(declaredName);
  return parametersOfCommand(wiring.commands.get(named)?.name ?? "", wiring).filter(
    ({ label }) => !given.includes(label),
  );
}

function parametersOfCommand(name: string, { router }: AppSummary["wiring"]): CompletionItem[] {
  const parameters = parametersOf(router.routesOf(name));
  return distinct(
    parameters.map(({ name, type }) => ({ label: name, kind: Kind.Field, detail: type })),
  );
}

/** The names for a string. Each replaces all that is typed of it, as an editor's words end at a slash. */
function namesFor(role: Role | undefined, typed: string, cursor: Cursor): CompletionItem[] {
  const { app, position, text, offset } = cursor;
  const items = {
    command: () => commandsOf(app),
    view: () => itemsOf(viewNamesFor(typed, cursor), Kind.File),
    variable: () => itemsOf(app.savedNames, Kind.Variable),
    field: () => itemsOf(fieldsAt(cursor, typed), Kind.Field),
    parameter: () =>
      distinct(
        commandsRunning(cursor).flatMap(({ name }) => parametersOfCommand(name, app.wiring)),
      ),
  };
  const rest = /^[\p{L}\p{N}_/.[\]-]*/u.exec(text.slice(offset))![0];
  const range = {
    start: { ...position, character: position.character - typed.length },
    end: { ...position, character: position.character + rest.length },
  };
  return (role ? items[role]() : []).map((item) => ({
    ...item,
    textEdit: { range, newText: item.label },
  }));
}

function commandsOf(app: AppSummary): CompletionItem[] {
  return [...app.commands.values()]
    .filter(({ isAbstract }) => !isAbstract)
    .map((command) => ({
      label: command.name,
      kind: Kind.Class,
      detail: routesOf(command, app).join(", "),
    }));
}

/** In a view, a name is looked for beside it unless it starts with a slash. */
function viewNamesFor(typed: string, { app, view }: Cursor): string[] {
  const { languages } = app.wiring.settings;
  const inAnyLanguage = (name: string): string =>
    languages.includes(posix.extname(name).slice(1))
      ? name.slice(0, -posix.extname(name).length)
      : name;
  const names = [...app.viewFiles.all.values()]
    .filter((one) => one !== view)
    .map(({ name }) => inAnyLanguage(name));
  if (!view) return names;
  return names.map((name) => {
    const beside = posix.relative(posix.dirname(view.name), name);
    if (typed.startsWith(".")) return beside.startsWith("..") ? beside : `./${beside}`;
    return typed.startsWith("/") || beside.startsWith("..") ? `/${name}` : beside;
  });
}

/** What is typed of a control's `name`, whose quote and tag may not be closed yet. */
function typedFieldName({ file, text, offset }: Cursor): string | undefined {
  for (const ending of ['">', "'>"]) {
    const attribute = attributesOf({ file, text: text.slice(0, offset) + ending }).find(
      ({ name, valueEnd, element }) =>
        name === "name" &&
        valueEnd === offset &&
        /^(input|select|textarea|button)$|-/.test(element.tagName),
    );
    if (attribute) return text.slice(attribute.valueStart, offset);
  }
  return undefined;
}

function itemOf(symbol: ts.Symbol, kind: Kind, checker: ts.TypeChecker): CompletionItem {
  return {
    label: symbol.name,
    kind,
    detail: checker.typeToString(checker.getTypeOfSymbol(symbol)),
  };
}

function itemsOf(labels: Iterable<string>, kind: Kind): CompletionItem[] {
  return [...new Set(labels)].map((label) => ({ label, kind }));
}

function distinct(items: CompletionItem[]): CompletionItem[] {
  return items.filter(
    ({ label }, index) => items.findIndex((one) => one.label === label) === index,
  );
}
