import { ts } from "ts-morph";
import { MarkupKind, type Hover } from "vscode-languageserver";
import type { AppSummary, CommandSummary } from "../../analysis";
import { listOf } from "../../analysis/checks/common/wording";
import { memoize } from "../../analysis/program/memoize";
import { methodCalledBy } from "../../analysis/program/syntax";
import { viewOf } from "../../analysis/program/View";
import { isViewVariable } from "../../analysis/program/viewNames";
import { openTarget } from "../../dispatch/targets/openTarget";
import { isStatus, statusName } from "../../rules/Status";
import type { Cursor } from "../Cursor";
import { describeSpan, spanOf } from "../places/Span";
import { subjectAt, type Subject } from "../places/subjectAt";

/** The compiler takes `layout` for anything, as a view from Express may test a variable of that name. */
const aboutLayout = [
  "```ts\nlayout: (name: string, data?: object) => void\n```",
  "Puts this view into a layout, which prints it as `body`.",
];

/** A variable's type and the commands that save it, or a command's routes, guards and statuses. */
export function hover(cursor: Cursor): Hover | null {
  const subject = subjectAt(cursor);
  const value = subject && paragraphsOf(subject, cursor).filter(Boolean).join("\n\n");
  return value
    ? { contents: { kind: MarkupKind.Markdown, value }, range: subject.span.range }
    : null;
}

function paragraphsOf(subject: Subject, cursor: Cursor): string[] {
  const { app } = cursor;
  switch (subject.kind) {
    case "command":
      return describeCommand(subject.command, app);
    case "link":
      return subject.commands.flatMap((command) => describeCommand(command, app));
    case "view":
      return [];
    case "name":
      if (isLayout(subject.node)) return aboutLayout;
      return describeType(subject.node, subject.node.text, cursor);
    case "variable": {
      const { variable, node } = subject;
      const sources = variable.sourcesOf(node);
      const savers = sources.flatMap(({ commands }) => commands.map(({ name }) => code(name)));
      const passers = sources
        .filter(({ commands }) => commands.length === 0)
        .map((source) => code(describeSpan(spanOf(source.node), app.wiring.root)));
      return [
        ...describeType(node, variable.name, cursor),
        savers.length > 0 ? `Saved by ${listOf(savers, "and", 12)}.` : "",
        passers.length > 0 ? `Passed at ${listOf(passers, "and", 12)}.` : "",
      ];
    }
  }
}

function isLayout(node: ts.Node): boolean {
  return viewOf(node) !== undefined && isViewVariable(node, "layout");
}

/** In a command, the type is that of the value which `saveVar` is given. */
function describeType(node: ts.Node, name: string, cursor: Cursor): string[] {
  const isInView = viewOf(node) !== undefined;
  const { checker } = isInView ? cursor.checker.typedView(cursor.file)! : cursor.app.program;
  const value = ts.isStringLiteralLike(node) ? valueNamedBy(node) : node;
  if (!value) return [];
  const type = checker.typeToString(checker.getTypeAtLocation(value));
  const comment = checker.getSymbolAtLocation(node)?.getDocumentationComment(checker);
  return ["```ts\n" + `${name}: ${type}` + "\n```", ts.displayPartsToString(comment)];
}

function valueNamedBy({ parent }: ts.Node): ts.Node | undefined {
  if (!ts.isCallExpression(parent)) return parent;
  return methodCalledBy(parent) === "saveVar" ? parent.arguments[1] : undefined;
}

function describeCommand(command: CommandSummary, app: AppSummary): string[] {
  const { name, methods, guards, outcomes, isComplete } = command;
  const statuses = outcomes.flatMap(({ status, condition, methods }) => {
    if (!isStatus(status) || methods.length === 0) return [];
    const target = condition ? ` → ${code(openTarget(condition.target)!.describe())}` : "";
    return code(statusName(status)) + target;
  });
  const rows = [
    ["Routes", routesOf(command, app).map(code)],
    ["Methods", methods.filter((one) => one !== "HEAD" || !methods.includes("GET"))],
    ["Guards", guards.map((guard) => code(guard.name))],
    ["Statuses", isComplete ? statuses : [...statuses, "perhaps others"]],
  ] as const;
  const lines = rows.map(
    ([label, items]) => `- ${label}: ${[...new Set(items)].join(", ") || "none"}`,
  );
  return [`Command ${code(name)}`, lines.join("\n")];
}

/** The addresses at which a command answers. */
export function routesOf({ name }: CommandSummary, app: AppSummary): string[] {
  return addressesOf(app).flatMap(([address, command]) => (command === name ? address : []));
}

const addressesOf = memoize(({ wiring }: AppSummary) => wiring.urls.addresses());

/** A name or a route may hold what Markdown would read as marks, such as `*` and `_`. */
function code(text: string): string {
  return text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``;
}
