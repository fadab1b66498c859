import { ts } from "ts-morph";
import type { AppSummary, CommandSummary } from "../../../analysis";
import { effectsOf } from "../../../analysis/domain/effects";
import { mayHoldAnything } from "../../../analysis/domain/paths";
import { isNamed, nodesIn } from "../../../analysis/program/syntax";
import { viewOf, type View } from "../../../analysis/program/View";
import {
  declarationInView,
  isViewVariable,
  nameReadFromLocals,
} from "../../../analysis/program/viewNames";
import { parametersOf } from "../../../analysis/summaries/links/samples";
import { isReservedName } from "../../../request/RequestHelper";
import type { Edit } from "../../places/Edit";
import { qframeFunctionOf } from "../../places/roles";
import { spanAt, spanOf, spanOfName } from "../../places/Span";
import { Variable } from "../../places/Variable";
import { refusal } from "./refusal";

/** The edits that rename the variable at a node, in all commands and views that share it. */
export function renameVariable(
  variable: Variable,
  at: ts.Node,
  newName: string,
  app: AppSummary,
): Edit[] {
  const { name } = variable;
  const { commands, views, nodes } = variable.groupOf(at);
  const refuseAt = (reason: string, places: readonly ts.Node[]): void => {
    if (places.length > 0) throw refusal(reason, places.map(spanOf), app.wiring.root);
  };
  if (
    isReservedName(newName) ||
    newName in globalThis ||
    /^(asset|toJson|messageKind)$/.test(newName)
  ) {
    throw refusal(`Views have "${newName}" already.`);
  }
  if (!nodes.some((node) => variable.isSource(node)))
    throw refusal(`Nothing saves or passes "${name}" here.`);
  refuseAt(`The name "${name}" is computed`, nodes.filter(ts.isCallExpression));
  refuseAt(
    `No request is known to run the code that has "${name}"`,
    variable.namesInCode().filter((one) => !variable.isLinked(one)),
  );
  for (const command of commands) refuseHiddenUses(command, [name, newName], app);

  const pages = app.pages.filter(
    (page) => commands.includes(page.command!) || views.some((view) => page.events.has(view)),
  );
  const around = [...new Set(pages.flatMap(({ events }) => [...events.keys()]))];
  const mayBeShown = [...app.views.values()].filter(
    ({ isShown }) => isShown || app.hasComputedViews,
  );
  const unfollowed = mayBeShown.filter(({ view }) => !variable.isLinked(view));
  refuseAt(
    `It could not be worked out which "${name}" is read`,
    unfollowed.flatMap(({ view }) => variable.readsIn(view)),
  );
  refuseAt("Variables are read by computed names", around.flatMap(computedReadsIn));

  const twin = new Variable(newName, app);
  refuseAt(`"${newName}" is taken`, [
    ...views
      .flatMap(({ code }) => nodesIn(code!.body, ts.isIdentifier))
      .filter((one) => isDeclarationOf(one, newName)),
    ...around
      .flatMap((view) => twin.readsIn(view))
      .filter((read) => views.includes(viewOf(read)!) || !isAlwaysPassed(twin, read)),
    ...commands
      .flatMap(({ effects }) => effectsOf("save", effects))
      .filter((one) => one.name === newName)
      .map(({ node }) => node),
    ...nodes.flatMap((key) => siblingsNamed(newName, key)),
  ]);

  const reads = views.flatMap((view) => variable.readsIn(view));
  return [...nodes, ...reads].map((node) => {
    const isShorthand = ts.isShorthandPropertyAssignment(node.parent);
    const [key, value] = [nodes, reads].map((renamed) => (renamed.includes(node) ? newName : name));
    return {
      ...spanOfName(node),
      newText: isShorthand && key !== value ? `${key}: ${value}` : newName,
    };
  });
}

/** A variable's name may also reach a client, fill a route, or be read with all the others. */
function refuseHiddenUses(
  command: CommandSummary,
  names: readonly string[],
  app: AppSummary,
): void {
  const { wiring, program, setup } = app;
  const { root } = wiring;
  for (const { answer, condition, path, node } of command.outcomes) {
    if (mayHoldAnything.isOn(path)) {
      throw refusal(
        `${command.name} may save variables that cannot be followed, before it ends`,
        [spanOf(node)],
        root,
      );
    }
    const target =
      answer?.kind === "redirect" ? wiring.commands.get(answer.command)?.name : undefined;
    const filled = parametersOf(wiring.router.routesOf(target ?? ""))
      .map((parameter) => parameter.name)
      .find(
        (one) => names.includes(one) && answer?.kind === "redirect" && !answer.given.includes(one),
      );
    const sent =
      answer?.kind === "other" &&
      answer.maker === "json" &&
      answer.variables.find((one) => names.includes(one.name));
    const reason = filled
      ? `A variable named "${filled}" fills the route of ${target}, in the redirect`
      : sent && `Clients know "${sent.name}" as a key of the JSON that is sent`;
    if (reason) throw refusal(reason, [spanAt(setup.siteOf(condition!))], root);
  }
  const readsAny = (call: ts.CallExpression): boolean => {
    const called = qframeFunctionOf(call, program);
    return (
      called === "getVars" || (called === "getVar" && !call.arguments.some(ts.isStringLiteralLike))
    );
  };
  const calls = [...command.functions]
    .flatMap((one) => nodesIn(one, ts.isCallExpression))
    .filter(readsAny);
  if (calls.length > 0)
    throw refusal("Variables are read by computed names", calls.map(spanOf), root);
}

/** The uses of `locals` that neither name a variable nor pass all of them on. */
function computedReadsIn({ code }: View): ts.Node[] {
  const isPassedOn = ({ parent }: ts.Node): boolean =>
    ts.isSpreadAssignment(parent) ||
    (ts.isCallExpression(parent) &&
      ["include", "layout"].some((one) => isViewVariable(parent.expression, one)));
  return nodesIn(code!.body, (node) => isViewVariable(node, "locals")).filter(
    (node) => nameReadFromLocals(node.parent) === undefined && !isPassedOn(node),
  );
}

/** Whether a view has its own variable or function of that name, which would hide the renamed one. */
function isDeclarationOf(node: ts.Identifier, name: string): boolean {
  return node.text === name && ts.getNameOfDeclaration(declarationInView(node)) === node;
}

/** Data that is passed hides a saved variable of the same name, so that view never sees the renamed one. */
function isAlwaysPassed(variable: Variable, read: ts.Node): boolean {
  const { commands, nodes } = variable.groupOf(read);
  return commands.length === 0 && nodes.length > 0;
}

function siblingsNamed(name: string, { parent }: ts.Node): ts.Node[] {
  if (!ts.isObjectLiteralExpression(parent.parent)) return [];
  return parent.parent.properties.filter((property) => isNamed(property.name, name));
}
