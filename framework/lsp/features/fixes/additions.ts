import { existsSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { ts } from "ts-morph";
import type { AppSummary } from "../../../analysis";
import type { Problem } from "../../../analysis/checks/Rule";
import { isOwnStatus } from "../../../analysis/checks/common/outcomes";
import { contains, declaredName, nodesIn } from "../../../analysis/program/syntax";
import { linesOf } from "../../../analysis/report/isSilenced";
import { answerOf } from "../../../analysis/summaries/commands/answerOf";
import { statusName, type Status } from "../../../rules/Status";
import type { Cursor } from "../../Cursor";
import type { Edit } from "../../places/Edit";
import { qframeFunctionOf } from "../../places/roles";
import { spanOf } from "../../places/Span";
import { lineEndOf, type Fix } from "./Fix";

/** Makes an empty view. A name that leads out of the views' folder gets none. */
export function addView(file: string, { wiring }: AppSummary): Fix | undefined {
  if (!file.startsWith(wiring.views.folder + sep) || existsSync(file)) return undefined;
  return {
    title: `Create ${relative(wiring.root, file).replaceAll(sep, "/")}`,
    edits: [],
    create: file,
  };
}

/** Adds a condition beside the command's others. An own status gets a new view, and any other the command's. */
export function addCondition(
  { command, status }: NonNullable<Problem["missingCondition"]>,
  { app, edited }: Cursor,
): Fix | undefined {
  const model = modelFor(command, app);
  if (!model) return undefined;
  const shown = app.commands
    .get(command)
    ?.conditions.map(({ target }) => answerOf(target))
    .find((one) => one?.kind === "view");
  const words = `${command} ${isOwnStatus(status) ? status : ""}`.match(
    /\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{N}]+/gu,
  );
  const view =
    shown && !isOwnStatus(status) ? shown.name : (words ?? [command]).join("-").toLowerCase();

  const { file, range } = spanOf(model.parent);
  const text = edited.textOf(file) ?? "";
  const lines = linesOf(text);
  const indent = /^\s*/.exec(lines[range.start.line]!)![0];
  const { code, imports } = spellStatus(status, model.getSourceFile());
  const call = `${model.expression.getText()}(${JSON.stringify(command)}, ${JSON.stringify(view)}, ${code});`;
  // The line may go on with a comment, or with the end of the block.
  const rest = lines[range.end.line]!.slice(range.end.character);
  const end = /^\s*\/\//.test(rest)
    ? { ...range.end, character: range.end.character + rest.length }
    : range.end;
  const hasView = ["", ...app.wiring.settings.languages].some((one) =>
    app.viewFiles.locate(view, one),
  );
  return {
    title: `Add a condition that shows "${view}" for ${statusName(status)}`,
    edits: [
      ...imports,
      { file, range: { start: end, end }, newText: lineEndOf(text) + indent + call },
    ],
    create: hasView ? undefined : join(app.wiring.views.folder, `${view}.ejs`),
  };
}

/** The command's last call of `addCondition`, or else the app's. One in a loop or a branch is no model. */
function modelFor(command: string, { program }: AppSummary): ts.CallExpression | undefined {
  const calls = program.files
    .flatMap((file) => nodesIn(file, ts.isCallExpression))
    .filter(
      ({ parent }) => ts.isExpressionStatement(parent) && ts.isFunctionLike(parent.parent.parent),
    )
    .filter((call) => qframeFunctionOf(call, program) === "addCondition");
  const isForIt = ({ arguments: [first] }: ts.CallExpression): boolean =>
    first !== undefined &&
    (ts.isStringLiteralLike(first) || ts.isIdentifier(first)) &&
    first.text === command;
  return calls.findLast(isForIt) ?? calls.at(-1);
}

/** A status as code in this file, with the edit that imports `Command` if that is needed. */
function spellStatus(status: Status, source: ts.SourceFile): { code: string; imports: Edit[] } {
  const plain = { code: JSON.stringify(status), imports: [] };
  if (isOwnStatus(status)) return plain;
  const code = `Command.${statusName(status)}`;
  const isQframe = (node: ts.Node): boolean =>
    ts.isStringLiteralLike(node) && node.text === "qframe";
  const isBinding = (node: ts.Node): node is ts.NamedDeclaration =>
    ts.isBindingElement(node) ||
    ts.isVariableDeclaration(node) ||
    ts.isNamespaceImport(node) ||
    ts.isImportSpecifier(node);
  const bindings = source.statements
    .filter(
      (one) =>
        (ts.isImportDeclaration(one) || ts.isVariableStatement(one)) && contains(one, isQframe),
    )
    .flatMap((statement) => nodesIn(statement, isBinding))
    .filter((one) => declaredName(one) && !ts.isTypeOnlyImportDeclaration(one));
  const [first] = bindings;
  if (bindings.some((one) => declaredName(one) === "Command")) return { code, imports: [] };
  if (!first) return plain;
  if (ts.isNamespaceImport(first) || ts.isVariableDeclaration(first))
    return { code: `${declaredName(first)}.${code}`, imports: [] };
  const { file, range } = spanOf(first);
  return {
    code,
    imports: [{ file, range: { start: range.start, end: range.start }, newText: "Command, " }],
  };
}
