import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, relative, resolve, sep } from "node:path";
import { Node, Project, SyntaxKind, ts, type CallExpression, type SourceFile } from "ts-morph";
import { wire, type Wiring } from "../controller/wire";
import { QframeError } from "../errors";
import type { App } from "./findApp";
import { loadApp } from "./loadApp";
import { paint } from "./paint";

/** Writes a command and its view, and adds their condition to the app. It overwrites nothing. */
export async function make(app: App, options: { name: string }): Promise<number> {
  const name = classNameOf(options.name);
  // An app that names this command before it exists has a problem, which this is about to mend.
  const wiring = await wire(await loadApp(app), { root: app.root });
  const twin = wiring.commands.get(name);
  if (twin) throw refusal(`The command ${twin.name} exists already.`);

  const source = new Project({ compilerOptions: { allowJs: true } }).addSourceFileAtPath(app.file);
  const words = name.split(/_|(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/u);
  const view = words.join("-").toLowerCase();
  const title = name[0] + words.join(" ").toLowerCase().slice(1);
  const files = [
    [join(packageOf(source, wiring), name + extname(app.file)), commandText(name, title, source)],
    [join(wiring.views.folder, `${view}.ejs`), viewText(wiring)],
  ] as const;
  const label = (file: string): string => relative(app.root, file).replaceAll(sep, "/");
  const taken = files.find(([file]) => existsSync(file));
  if (taken) throw refusal(`${label(taken[0])} exists already.`);

  const condition = `addCondition("${name}", "${view}")`;
  const edited = wiring.conditions && withCondition(source, condition);
  const lines = files.map(([file, text]) => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: "wx" });
    return `  ${paint("green", "wrote")}   ${label(file)}`;
  });
  if (edited) {
    // ts-morph's text has no byte-order mark.
    const mark = readFileSync(app.file, "utf8").startsWith("\uFEFF") ? "\uFEFF" : "";
    writeFileSync(app.file, mark + edited);
    lines.push(`  ${paint("green", "added")}   ${condition} to ${basename(app.file)}`);
  } else lines.push(`\nLet your dispatcher answer it with that view, as ${condition} would.`);
  lines.push(`\nIt answers at ${wiring.settings.basePath}/?cmd=${name}`);
  process.stdout.write(`${lines.join("\n")}\n`);
  return 0;
}

function refusal(reason: string): QframeError {
  return new QframeError("QF_CLI", `${reason} Nothing was written.`);
}

/** `show-report` and `showReport` mean `ShowReport`. */
function classNameOf(typed: string): string {
  const name = typed.trim().replace(/(?:^|[-_ ]+)(.)/gu, (_, first: string) => first.toUpperCase());
  if (!/^\p{L}[\p{L}\d]*$/u.test(name)) {
    throw refusal(`"${typed}" cannot name a class. Use letters and digits, as in ShowReport.`);
  }
  if (/^(Command|RequestHelper|Status|Object|Promise)$/.test(name)) {
    throw refusal(`A command's file needs the name ${name}. Try Show${name}.`);
  }
  return name;
}

function callsOf(scope: Node, method: string): CallExpression[] {
  return scope
    .getDescendantsOfKind(SyntaxKind.CallExpression)
    .filter(
      (call) => call.getExpressionIfKind(SyntaxKind.PropertyAccessExpression)?.getName() === method,
    );
}

/** The first package that the app names, else the topmost folder that holds a command. */
function packageOf(source: SourceFile, { root, commands }: Wiring): string {
  const named = callsOf(source, "addPackage")[0]?.getArguments()[0]?.compilerNode;
  if (named && ts.isStringLiteralLike(named)) return resolve(root, named.text);
  const [folder] = [...commands.entries.values()]
    .flatMap(({ file }) => (file === undefined ? [] : dirname(file)))
    .sort((a, b) => a.split(sep).length - b.split(sep).length);
  if (folder !== undefined) return folder;
  throw refusal('The app has no folder of commands. Call addPackage("my_commands") in init().');
}

/** The app's text with a line after the last condition of `init()`, or at its end. */
function withCondition(source: SourceFile, condition: string): string | undefined {
  const classes = [
    ...source.getDescendantsOfKind(SyntaxKind.ClassDeclaration),
    ...source.getDescendantsOfKind(SyntaxKind.ClassExpression),
  ];
  const owner = classes.findLast((it) => it.getMethod("init"));
  const body = owner?.getMethod("init")?.getBody()?.asKind(SyntaxKind.Block);
  if (!body) return undefined;
  const model = callsOf(body, "addCondition").findLast(
    (call) =>
      Node.isExpressionStatement(call.getParent()) && call.getParent()!.getParent() === body,
  );
  const returned = owner!
    .getMethod("getDispatcher")
    ?.getFirstDescendantByKind(SyntaxKind.ReturnStatement)
    ?.getExpression()
    ?.getText();
  const receiver =
    model?.getExpressionIfKind(SyntaxKind.PropertyAccessExpression)?.getExpression().getText() ??
    (returned !== undefined && /^[\w.#$]+$/.test(returned) ? returned : undefined);
  const before = model?.getParent() ?? body.getStatements().at(-1);
  if (receiver === undefined || !before) return undefined;

  const text = source.getFullText();
  const indent = /^[ \t]*/.exec(text.slice(before.getStartLinePos()))![0];
  const comment = before.getTrailingCommentRanges().at(-1);
  const quoted = model?.getText().includes("'") ? condition.replaceAll('"', "'") : condition;
  const line = `${receiver}.${quoted}${before.getText().endsWith(";") ? ";" : ""}`;
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const end = comment?.getEnd() ?? before.getEnd();
  return text.slice(0, end) + newline + indent + line + text.slice(end);
}

/** A command in the language and the kind of module that the app's own file has. */
function commandText(name: string, title: string, app: SourceFile): string {
  const typed = app.getExtension().endsWith("ts");
  const esm = typed || app.getImportDeclarations().length > 0;
  const imports = typed ? "Command, type RequestHelper, type Status" : "Command";
  const method = typed
    ? "protected doExecute(request: RequestHelper): Status"
    : "doExecute(request)";
  return `${esm ? `import { ${imports} } from "qframe"` : `const { ${imports} } = require("qframe")`};

${esm ? "export " : ""}class ${name} extends Command {
  ${typed ? "" : '/** @param {import("qframe").RequestHelper} request */\n  '}${method} {
    request.saveVar("heading", "${title}");
    return Command.CMD_SUCCESS;
  }
}
${esm ? "" : `\nmodule.exports = { ${name} };\n`}`;
}

function viewText({ views }: Wiring): string {
  const layout = views.list().includes("layout");
  return `${layout ? '<% layout("/layout", { title: heading }) -%>\n' : ""}<h1><%= heading %></h1>\n`;
}
