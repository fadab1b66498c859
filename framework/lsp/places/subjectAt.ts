import { resolve } from "node:path";
import { ts } from "ts-morph";
import type { AppSummary, CommandSummary } from "../../analysis";
import { isReservedName } from "../../request/RequestHelper";
import type { AppProgram } from "../../analysis/program/AppProgram";
import { siteIn, siteKey } from "../../analysis/program/sites";
import { viewOf, type View } from "../../analysis/program/View";
import type { Address } from "../../analysis/summaries/links/addresses";
import { isArrival } from "../../analysis/summaries/links/Destination";
import type { Cursor } from "../Cursor";
import { allMentionsIn, sourceOf } from "./commandMentions";
import { attributesOf } from "./markup";
import { roleOf } from "./roles";
import { covers, nodeAround, spanAt, spanIn, spanOfName, type Span } from "./Span";
import { Variable, variableReadBy } from "./Variable";

/** What the cursor is on. */
export type Subject = { readonly span: Span } & (
  | { readonly kind: "command"; readonly command: CommandSummary; readonly isDeclaration: boolean }
  /** An address in HTML, with the commands that it can reach. */
  | { readonly kind: "link"; readonly commands: readonly CommandSummary[] }
  | { readonly kind: "view"; readonly views: readonly View[] }
  | { readonly kind: "variable"; readonly variable: Variable; readonly node: ts.Node }
  /** Any other name in a view's code, such as a property. */
  | { readonly kind: "name"; readonly node: ts.Identifier }
);

export function subjectAt(cursor: Cursor): Subject | undefined {
  const { app, file, position } = cursor;
  const source = sourceOf(file, app);
  const node = source && nodeAround(source, position);
  if (node && ts.isIdentifier(node) && viewOf(node)) return subjectOf(node, cursor);
  const mention = allMentionsIn(app).find((one) => !one.isComputed && covers(one.span, cursor));
  const command = app.commands.get(app.wiring.commands.get(mention?.name ?? "")?.name ?? "");
  if (command) return { kind: "command", command, span: mention!.span, isDeclaration: false };
  const isName = node && (ts.isIdentifier(node) || ts.isStringLiteralLike(node));
  return (isName ? subjectOf(node, cursor) : undefined) ?? linkAt(cursor);
}

/** Where a command's class has its name. */
export function declarationOf({ site, name, type }: CommandSummary): Span {
  return spanAt(site, type?.content.kind === "class" && type.content.node.name ? name.length : 0);
}

export function commandsAt({ destinations }: Address, app: AppSummary): CommandSummary[] {
  return destinations.filter(isArrival).flatMap(({ command }) => app.commands.get(command) ?? []);
}

/** The value of the attribute in which an address stands, or else its start. */
export function spanOfAddress({ site }: Address, app: AppSummary): Span {
  const view = app.viewFiles.all.get(site.file);
  const attribute =
    view && attributesOf(view).find(({ start }) => siteKey(siteIn(view, start)) === siteKey(site));
  return attribute ? spanIn(view, attribute.valueStart, attribute.valueEnd) : spanAt(site);
}

function subjectOf(
  node: ts.Identifier | ts.StringLiteralLike,
  { app }: Cursor,
): Subject | undefined {
  const span = spanOfName(node);
  const role = ts.isIdentifier(node) ? undefined : roleOf(node, app.program);
  if (role === "view") {
    const { languages } = app.wiring.settings;
    const views = ["", ...languages].flatMap(
      (one) => app.viewFiles.find(node.text, one, viewOf(node)) ?? [],
    );
    return { kind: "view", views, span };
  }
  const isRead = role === "variable" || variableReadBy(node) !== undefined;
  const isKey = ts.isObjectLiteralElement(node.parent) && node.parent.name === node;
  if (isRead || isKey) {
    const variable = new Variable(node.text, app);
    const isGiven =
      (isReservedName(node.text) || node.text in globalThis) &&
      variable.sourcesOf(node).length === 0;
    if (isRead ? !isGiven : variable.isLinked(node))
      return { kind: "variable", variable, node, span };
  }
  if (!ts.isIdentifier(node)) return undefined;
  if (viewOf(node)) return { kind: "name", node, span };
  const command = app.commands.get(node.text);
  if (!command || !namesClassOf(node, command.site.file, app.program)) return undefined;
  return { kind: "command", command, span, isDeclaration: ts.isClassLike(node.parent) };
}

/** Whether a name stands for the class of that name in a file, directly or through imports. */
export function namesClassOf(name: ts.Identifier, file: string, program: AppProgram): boolean {
  const symbol = program.symbolOf(name);
  const declarations = (symbol && program.resolveAlias(symbol).declarations) ?? [];
  return declarations.some(
    (one) => ts.isClassLike(one) && resolve(one.getSourceFile().fileName) === file,
  );
}

function linkAt(cursor: Cursor): Subject | undefined {
  const { app, file, position } = cursor;
  const here = app.addresses
    .filter(({ site, link }) => link && site.file === file && site.line <= position.line + 1)
    .filter((address) => covers(spanOfAddress(address, app), cursor));
  const commands = [...new Set(here.flatMap((address) => commandsAt(address, app)))];
  return commands[0] && { kind: "link", commands, span: spanOfAddress(here[0]!, app) };
}
