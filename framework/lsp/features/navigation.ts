import { ts } from "ts-morph";
import type { Location, ReferenceContext } from "vscode-languageserver";
import type { AppSummary, CommandSummary } from "../../analysis";
import { startOfFile } from "../../analysis/program/sites";
import { nodesIn } from "../../analysis/program/syntax";
import { viewOf, type View } from "../../analysis/program/View";
import { isViewVariable } from "../../analysis/program/viewNames";
import type { Cursor } from "../Cursor";
import { mentionsOf, sourcesOf } from "../places/commandMentions";
import { roleOf } from "../places/roles";
import { compare, spanAt, spanOfName, type Span } from "../places/Span";
import {
  commandsAt,
  declarationOf,
  namesClassOf,
  spanOfAddress,
  subjectAt,
} from "../places/subjectAt";

/** From a variable to its `saveVar`, from a link to its command, and from a command to its views. */
export function definition(cursor: Cursor): Location[] {
  const subject = subjectAt(cursor);
  const spansOfSubject = (): Span[] => {
    switch (subject?.kind) {
      case "command":
        return subject.isDeclaration
          ? viewsOf(subject.command, cursor.app)
          : [declarationOf(subject.command)];
      case "link":
        return subject.commands.map(declarationOf);
      case "view":
        return subject.views.map(startOf);
      case "variable":
        return subject.variable.sourcesOf(subject.node).map(({ node }) => spanOfName(node));
      case "name":
        return declarationsOfName(subject.node, cursor);
      default:
        return [];
    }
  };
  return cursor.locationsOf(spansOfSubject());
}

export function references(cursor: Cursor, { includeDeclaration }: ReferenceContext): Location[] {
  const { app } = cursor;
  const subject = subjectAt(cursor);
  const usesOf = (command: CommandSummary): Span[] => [
    ...(includeDeclaration ? [declarationOf(command)] : []),
    ...usesOfCommand(command, app),
  ];
  const spansOfSubject = (): Span[] => {
    switch (subject?.kind) {
      case "command":
        return usesOf(subject.command);
      case "link":
        return subject.commands.flatMap(usesOf);
      case "view":
        return usesOfViews(subject.views, app);
      case "variable": {
        const { variable, node } = subject;
        const { views, nodes } = variable.groupOf(node);
        const wanted = nodes.filter((one) => includeDeclaration || !variable.isSource(one));
        return [...wanted, ...views.flatMap((view) => variable.readsIn(view))].map(spanOfName);
      }
      default:
        return [];
    }
  };
  return cursor.locationsOf(spansOfSubject());
}

function startOf({ file }: View): Span {
  return spanAt(startOfFile(file));
}

function viewsOf(command: CommandSummary, { pages }: AppSummary): Span[] {
  return pages.filter((page) => page.command === command).map(({ view }) => startOf(view));
}

/** Its name in code, views and routes, the links that reach it by its address, and its views. */
function usesOfCommand(command: CommandSummary, app: AppSummary): Span[] {
  const { name, site } = command;
  const named = mentionsOf(name, app).map(({ span }) => span);
  const classes = app.program.files
    .flatMap((file) => nodesIn(file, ts.isIdentifier))
    .filter((one) => one.text === name && !ts.isClassLike(one.parent))
    .filter((one) => namesClassOf(one, site.file, app.program));
  const holdsName = ({ file, range }: Span): boolean =>
    named.some(
      (one) =>
        one.file === file &&
        compare(range.start, one.range.start) <= 0 &&
        compare(one.range.end, range.end) <= 0,
    );
  const links = app.addresses
    .filter((address) => commandsAt(address, app).includes(command))
    .map((address) => spanOfAddress(address, app))
    .filter((span) => !holdsName(span));
  return [...named, ...classes.map(spanOfName), ...links, ...viewsOf(command, app)];
}

function usesOfViews(views: readonly View[], app: AppSummary): Span[] {
  const leadsThere = (name: ts.StringLiteralLike): boolean =>
    roleOf(name, app.program) === "view" &&
    views.includes(app.viewFiles.find(name.text, "", viewOf(name))!);
  return sourcesOf(app)
    .flatMap((source) => nodesIn(source, ts.isStringLiteralLike))
    .filter(leadsThere)
    .map(spanOfName);
}

/** A property's type is a copy, which leads back to the declaration that its author wrote. */
function declarationsOfName(name: ts.Identifier, { checker, file }: Cursor): Span[] {
  if (isViewVariable(name)) return [];
  const { types, checker: typeChecker } = checker.typedView(file)!;
  return types
    .originalsOf(typeChecker.getSymbolAtLocation(name)?.declarations)
    .map((declaration) => spanOfName(ts.getNameOfDeclaration(declaration) ?? declaration));
}
