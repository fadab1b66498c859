import { ts } from "ts-morph";
import type { AppSummary, CommandSummary } from "../../../analysis";
import type { Call } from "../../../analysis/domain/model";
import { flatten } from "../../../analysis/domain/texts";
import { isOwnAddress } from "../../../analysis/libraries/qframe/url";
import { siteKey, siteOf } from "../../../analysis/program/sites";
import { contains, declaredName, namePathOf, nodesIn } from "../../../analysis/program/syntax";
import { hole, patternOf } from "../../../analysis/summaries/links/samples";
import { SimpleCommandFactory } from "../../../command/SimpleCommandFactory";
import type { Site } from "../../../errors";
import { internal } from "../../../internal";
import { commandKey } from "../../../routing/CommandName";
import * as names from "../../places/commandMentions";
import { qframeFunctionOf, roleOf } from "../../places/roles";
import { covers, spanAt, spanOf, spanOfName, type Span } from "../../places/Span";
import { refusal } from "./refusal";

/** Throws if the app may come to a command's name in a way that these mentions do not cover. */
export function refuseUnseenNames(
  { name }: CommandSummary,
  mentions: readonly names.Mention[],
  app: AppSummary,
): void {
  const { wiring, setup, program } = app;
  const refuseAt = (reason: string, places: readonly Span[]): void => {
    if (places.length > 0) throw refusal(reason, places, wiring.root);
  };
  const isThis = (text: string | undefined): boolean => commandKey(text ?? "") === commandKey(name);
  const isMention = (node: ts.Node): boolean => {
    const { file, range } = spanOfName(node);
    return mentions.some(({ span }) => covers(span, { file, position: range.start }));
  };

  const conditions = names.namesInConditions(app).filter((one) => isThis(one.name));
  const untraced = conditions.filter(
    (one) => setup.sitesOfName(one.name, "command", one.site).length === 0,
  );
  const home = isThis(wiring.factory.getDefaultCommand())
    ? [wiring.factory[internal].defaultSite() ?? setup.site]
    : [];
  const isWrittenAt = (site: Site): boolean => {
    const statement = ts.findAncestor(names.nodeAtSite(site, app), ts.isStatement);
    const namesIt = (node: ts.Node): boolean =>
      ts.isIdentifier(node)
        ? node.text === name || isThis(constantOf(node, app))
        : ts.isStringLiteralLike(node) && isMention(node);
    return statement !== undefined && contains(statement, namesIt);
  };
  refuseAt(`The name ${name} is computed`, [
    ...mentions.filter(({ isComputed }) => isComputed).map(({ span }) => span),
    ...[...untraced.map(({ site }) => site), ...home]
      .filter((site) => !isWrittenAt(site))
      .map((site) => spanAt(site)),
    ...names
      .urlCallsIn(app)
      .filter((call) => mayBePutTogether(name, call))
      .map(({ node }) => spanOf(node)),
  ]);

  // One text may give both the command and its view, as in `addCondition(name, name.toLowerCase())`.
  const renamed = names
    .sourcesOf(app)
    .flatMap((source) => nodesIn(source, ts.isStringLiteralLike))
    .filter(({ text }) => isThis(text));
  const shared = new Set(
    conditions.flatMap(({ site }) => setup.sitesBehindViewAt(site)).map(siteKey),
  );
  refuseAt(
    `The name ${name} also names a view`,
    renamed.filter((node) => isMention(node) && shared.has(siteKey(siteOf(node)))).map(spanOf),
  );

  if (!(wiring.factory instanceof SimpleCommandFactory)) {
    throw refusal(
      `${wiring.factory.constructor.name} finds commands with code of its own, which cannot be followed.`,
    );
  }
  if (!handlesNames(app)) return;
  const isKey = (node: ts.Node): node is ts.Node =>
    ts.isPropertyAssignment(node) && declaredName(node) === name;
  const others = renamed.filter(
    (node) => !isMention(node) && !roleOf(node, program) && !isSessionKey(node, app),
  );
  const keys = names.sourcesOf(app).flatMap((source) => nodesIn(source, isKey));
  refuseAt(
    `The app works with the names of commands, and it could not be worked out whether "${name}" is one`,
    [...others, ...keys].map(spanOf),
  );
}

function isSessionKey(node: ts.Node, { program }: AppSummary): boolean {
  const call = node.parent;
  const takesKey = /^(get|set|delete)$/.test(qframeFunctionOf(call, program) ?? "");
  return takesKey && ts.isCallExpression(call) && call.arguments[0] === node;
}

function constantOf(name: ts.Identifier, { program }: AppSummary): string | undefined {
  const type = program.checker.getTypeAtLocation(name);
  return type.isStringLiteral() ? type.value : undefined;
}

/** Whether the target of a `url()` is a text such as `"Show" + kind` that this name fits. */
function mayBePutTogether(name: string, { args: [target] }: Call): boolean {
  if (target?.content.kind !== "text") return false;
  const text = flatten(target.content.text, hole);
  return text !== hole && patternOf(text.toLowerCase()).test(name.toLowerCase());
}

/** Whether any text might be taken for a command's name, or be compared with one, unseen by the checker. */
function handlesNames(app: AppSummary): boolean {
  const { program, viewFiles } = app;
  const isComputedUrl = ({ args: [target] }: Call): boolean =>
    target?.content.kind === "unknown" && !isOwnAddress(target);
  const givesName = (node: ts.Node): boolean => {
    if (ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node))
      return /(^|[?&])cmd=?$/.test(node.text);
    if (ts.isObjectLiteralElement(node)) return declaredName(node) === "cmd";
    if (namePathOf(node)?.slice(-2).join(".") === "constructor.name") return true;
    return /^(getCommand(Stack|Array)?|getPrimaryCommand|run)$/.test(
      qframeFunctionOf(node, program) ?? "",
    );
  };
  return (
    names.urlCallsIn(app).some(isComputedUrl) ||
    names.sourcesOf(app).some((source) => contains(source, givesName)) ||
    [...viewFiles.all.values()].some(
      (view) =>
        view.code!.literals.some(({ text }) => text.endsWith("cmd=")) ||
        names
          .commandFieldsOf(view)
          .some(({ valueStart, valueEnd }) => view.text.slice(valueStart, valueEnd).includes("<%")),
    )
  );
}
