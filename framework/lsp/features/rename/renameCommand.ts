import { existsSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { ts } from "ts-morph";
import type { AppSummary, CommandSummary } from "../../../analysis";
import { AppProgram } from "../../../analysis/program/AppProgram";
import { namePathOf, nodesIn } from "../../../analysis/program/syntax";
import { Workspace } from "../../../analysis/program/Workspace";
import { commandKey } from "../../../routing/CommandName";
import type { EditedApp } from "../../EditedApp";
import { mentionsInAddresses, mentionsInCode, mentionsOf } from "../../places/commandMentions";
import type { Edit } from "../../places/Edit";
import { spanOf, spanOfName } from "../../places/Span";
import { namesClassOf } from "../../places/subjectAt";
import { refusal } from "./refusal";
import { refuseUnseenNames } from "./refuseUnseenNames";

/** The edits that rename a command, and the old and new name of its file if that is named after it. */
export function renameCommand(
  command: CommandSummary,
  newName: string,
  app: AppSummary,
  edited: EditedApp,
): { edits: Edit[]; files: [string, string] | undefined } {
  const { name, site, type } = command;
  const twin = app.wiring.commands.get(newName)?.name;
  if (twin !== undefined && twin !== name) throw refusal(`The command ${twin} exists already.`);
  if (!type?.node || app.program.ownerOf(type.node) !== "app") {
    throw refusal(`The class of ${name} is not in the app's own code.`);
  }
  const isNamedAfterIt = commandKey(basename(site.file, extname(site.file))) === commandKey(name);
  const newFile = join(dirname(site.file), newName + extname(site.file));
  if (isNamedAfterIt && twin === undefined && existsSync(newFile)) {
    throw refusal(`${basename(newFile)} exists already.`);
  }

  // The checker's own program has neither the specs, nor the scripts of the pages.
  const codeFiles = edited.codeFiles().map((file) => ({ file, text: edited.textOf(file) ?? "" }));
  const workspace = new Workspace(edited.root);
  for (const { file, text } of codeFiles) workspace.setText(file, text);
  const mayUseIt = codeFiles.filter(({ text }) => text.toLowerCase().includes(commandKey(name)));
  const program = new AppProgram(workspace, [site.file, ...mayUseIt.map(({ file }) => file)]);

  const mentions = [
    ...mentionsOf(name, app),
    ...program.files.flatMap((source) => mentionsInCode(source, program)),
    ...mayUseIt.flatMap(mentionsInAddresses),
  ].filter((mention) => commandKey(mention.name) === commandKey(name));
  refuseUnseenNames(command, mentions, app);

  const edits = [
    ...mentions.map(({ span }) => ({ ...span, newText: newName })),
    ...program.files.flatMap((source) => renameClassIn(source, command, newName, program)),
    ...(isNamedAfterIt ? program.files : []).flatMap((source) =>
      importsOf(site.file, source, program).map((path) => renameInPath(path, name, newName)),
    ),
  ];
  return { edits, files: isNamedAfterIt ? [site.file, newFile] : undefined };
}

function renameClassIn(
  source: ts.SourceFile,
  { name, site }: CommandSummary,
  newName: string,
  program: AppProgram,
): Edit[] {
  const { root } = program.workspace;
  const all = nodesIn(source, ts.isIdentifier);
  const alike = all.filter(({ text }) => text === name);
  const own = alike.filter((one) => namesClassOf(one, site.file, program));
  // The compiler does not see the class behind every way to take it from its module.
  const isTakenApart = ({ parent }: ts.Node): boolean =>
    ts.isBindingElement(parent) || ts.isPropertyAccessExpression(parent);
  const unclear = alike.filter((one) => !own.includes(one) && isTakenApart(one));
  if (unclear.length > 0 && importsOf(site.file, source, program).length > 0) {
    throw refusal(
      `It could not be worked out whether the class ${name} is meant`,
      unclear.map(spanOf),
      root,
    );
  }
  const taken = own.length > 0 ? all.filter(({ text }) => text === newName) : [];
  if (taken.length > 0) throw refusal(`"${newName}" is taken`, taken.map(spanOf), root);
  return own.map((node) => ({
    ...spanOf(node),
    newText: keepsKey(node) ? `${name}: ${newName}` : newName,
  }));
}

/** In `{ Name }` other code may look for the key, unless the object is what the module exports. */
function keepsKey({ parent }: ts.Node): boolean {
  if (!ts.isShorthandPropertyAssignment(parent)) return false;
  const user = parent.parent.parent;
  return !ts.isBinaryExpression(user) || namePathOf(user.left)?.join(".") !== "module.exports";
}

function importsOf(
  file: string,
  source: ts.SourceFile,
  { checker }: AppProgram,
): ts.StringLiteralLike[] {
  const isModule = (one: ts.Node): boolean =>
    ts.isSourceFile(one) && resolve(one.fileName) === file;
  return nodesIn(source, ts.isStringLiteralLike).filter((path) =>
    checker.getSymbolAtLocation(path)?.declarations?.some(isModule),
  );
}

function renameInPath(path: ts.StringLiteralLike, name: string, newName: string): Edit {
  const { file, range } = spanOfName(path);
  const start = {
    ...range.start,
    character: range.start.character + path.text.lastIndexOf("/") + 1,
  };
  return {
    file,
    range: { start, end: { ...start, character: start.character + name.length } },
    newText: newName,
  };
}
