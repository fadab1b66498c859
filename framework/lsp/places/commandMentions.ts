import { resolve } from "node:path";
import { ts } from "ts-morph";
import type { AppSummary } from "../../analysis";
import { effectsOf } from "../../analysis/domain/effects";
import type { Call } from "../../analysis/domain/model";
import { stringOf, trailOf } from "../../analysis/domain/values";
import type { AppProgram } from "../../analysis/program/AppProgram";
import { memoize } from "../../analysis/program/memoize";
import type { TextFile } from "../../analysis/program/sites";
import { nodesIn } from "../../analysis/program/syntax";
import type { View } from "../../analysis/program/View";
import { linesOf } from "../../analysis/report/isSilenced";
import { answerOf } from "../../analysis/summaries/commands/answerOf";
import { attributeOf, type Element } from "../../analysis/summaries/html/elements";
import type { Site } from "../../errors";
import { attributesOf, type Attribute } from "./markup";
import { roleOf } from "./roles";
import { nodeAround, positionOf, spanAt, spanIn, spanOfName, type Span } from "./Span";

/** A place at which a command's name is given as text. */
export interface Mention {
  /** As it is written, in any letter case. */
  readonly name: string;
  readonly span: Span;
  /** Set if the name is put together here, and so is not there to be rewritten. */
  readonly isComputed?: boolean;
}

/** The syntax trees of the app's code and of its views. */
export function sourcesOf({ program, viewFiles }: AppSummary): ts.SourceFile[] {
  const views = [...viewFiles.all.values()].flatMap(({ code }) => code?.source ?? []);
  return [...program.files, ...views];
}

export function sourceOf(file: string, app: AppSummary): ts.SourceFile | undefined {
  const view = app.viewFiles.all.get(file);
  return view ? view.code?.source : app.program.files.find((one) => resolve(one.fileName) === file);
}

/** The mentions of one command, in code, views and routes. */
export function mentionsOf(command: string, app: AppSummary): Mention[] {
  return allMentionsIn(app).filter(({ name }) => app.wiring.commands.get(name)?.name === command);
}

export const allMentionsIn = memoize((app: AppSummary): Mention[] => {
  const { wiring, program, viewFiles } = app;
  const isCommand = ({ name }: Mention): boolean => wiring.commands.get(name) !== undefined;
  const views = [...viewFiles.all.values()];
  return [
    ...sourcesOf(app).flatMap((source) => mentionsInCode(source, program)),
    ...urlCallsIn(app).flatMap(({ args: [target] }) => {
      const [name, origin] = [stringOf(target), trailOf(target).at(-1)];
      return name !== undefined && origin ? mentionAt(origin, name) : [];
    }),
    ...namesInConditions(app).flatMap(({ name, site }) =>
      app.setup.sitesOfName(name, "command", site).flatMap((at) => {
        const node = nodeAtSite(at, app);
        return node && roleOf(node, program) !== "view" ? mentionAt(node, name) : [];
      }),
    ),
    ...views.flatMap(mentionsInFields),
    ...[...views, ...program.files.map(({ fileName }) => textFileOf(fileName, app))].flatMap(
      mentionsInAddresses,
    ),
    ...wiring.router.routes.map(({ command, commandSite }) =>
      mentionInRoutes(command, commandSite, app),
    ),
  ].filter(isCommand);
});

/** The names that are written in the very place where qframe takes a command, or in a constant used there. */
export function mentionsInCode(source: ts.SourceFile, program: AppProgram): Mention[] {
  const mayBeName = (node: ts.Node): node is ts.Expression =>
    ts.isStringLiteralLike(node) || ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
  return nodesIn(source, mayBeName).flatMap((node) => {
    const literal = roleOf(node, program) === "command" && literalBehind(node, program);
    return literal ? mentionAt(literal, literal.text) : [];
  });
}

/** The `cmd` of each address in a file. An address is text, in HTML and in scripts alike. */
export function mentionsInAddresses(file: TextFile): Mention[] {
  const queries = /(?<!:\/\/[^\s"'`]*)[?&;]cmd=([\p{L}\p{N}_$]+)/gu;
  return [...file.text.matchAll(queries)].map(({ 0: whole, 1: name = "", index }) => {
    const end = index + whole.length;
    return { name, span: spanIn(file, end - name.length, end) };
  });
}

/** The `value` of each field named `cmd`, or of its options. */
export function commandFieldsOf(view: View): Attribute[] {
  const isCommandField = (element: Element["parentNode"]): boolean =>
    element !== null &&
    "tagName" in element &&
    (attributeOf(element, "name") === "cmd" ||
      (element.tagName.startsWith("opt") && isCommandField(element.parentNode)));
  return attributesOf(view).filter(
    ({ name, element }) => name === "value" && isCommandField(element),
  );
}

export function urlCallsIn({ commands, pages }: AppSummary): Call[] {
  return [...commands.values(), ...pages].flatMap(({ effects }) =>
    effectsOf("url", effects).map(({ call }) => call),
  );
}

/** Each name that a condition has for its cause or redirects to, with the place of its call. */
export function namesInConditions({ wiring, setup }: AppSummary): { name: string; site: Site }[] {
  const { all = [], stack = [] } = wiring.conditions ?? {};
  return [...all, ...stack].flatMap((condition) => {
    const answer = answerOf(condition.target);
    const causes =
      "entries" in condition ? condition.entries.map(([one]) => one) : [condition.command];
    const names = [...causes, ...(answer?.kind === "redirect" ? [answer.command] : [])];
    const site = condition.site() ?? setup.site;
    return names.filter((name) => typeof name === "string").map((name) => ({ name, site }));
  });
}

export function nodeAtSite(site: Site, app: AppSummary): ts.Node | undefined {
  const source = sourceOf(site.file, app);
  return source && nodeAround(source, positionOf({ ...site, column: site.column + 1 }));
}

function mentionAt(node: ts.Node, name: string): Mention {
  const isWritten = ts.isStringLiteralLike(node) && node.text === name;
  return { name, span: spanOfName(node), isComputed: !isWritten };
}

function literalBehind(node: ts.Node, program: AppProgram): ts.StringLiteralLike | undefined {
  if (ts.isStringLiteralLike(node)) return node;
  if (ts.isAssertionExpression(node)) return literalBehind(node.expression, program);
  const name = ts.isPropertyAccessExpression(node) ? node.name : node;
  if (!ts.isIdentifier(name) || program.ownerOf(name) !== "app") return undefined;
  const symbol = program.symbolOf(name);
  const declaration = symbol && program.resolveAlias(symbol).valueDeclaration;
  const initializer =
    declaration && ts.hasOnlyExpressionInitializer(declaration) && declaration.initializer;
  const isText =
    initializer && (ts.isStringLiteralLike(initializer) || ts.isAssertionExpression(initializer));
  return isText && program.ownerOf(initializer) === "app"
    ? literalBehind(initializer, program)
    : undefined;
}

function mentionsInFields(view: View): Mention[] {
  return commandFieldsOf(view).map(({ valueStart, valueEnd }) => ({
    name: view.text.slice(valueStart, valueEnd),
    span: spanIn(view, valueStart, valueEnd),
  }));
}

/** The site of a quoted list of commands counts from its quote. */
function mentionInRoutes(name: string, site: Site, app: AppSummary): Mention {
  const line = linesOfRoutes(app)[site.line - 1] ?? "";
  const start = line.toLowerCase().indexOf(name.toLowerCase(), site.column - 1);
  return {
    name,
    span: spanAt({ ...site, column: start < 0 ? site.column : start + 1 }, name.length),
  };
}

const linesOfRoutes = memoize((app: AppSummary) =>
  linesOf(textFileOf(app.wiring.router.routes[0]!.site.file, app).text),
);

function textFileOf(fileName: string, { program }: AppSummary): TextFile {
  const file = resolve(fileName);
  return { file, text: program.workspace.textOf(file) ?? "" };
}
